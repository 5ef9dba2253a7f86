# The root of every config. Default values live in the schema (gravexp/experiment/settings/),
# so a file under conf/ holds only what differs from them.
defaults:
  - survey: null      # the stations of a synthetic survey
  - grid: null        # the cells that a body may occupy
  - body: null        # what is sought
  - ground: null      # what lies around a synthetic body
  - noise: null       # the errors of the data
  - tolerance: null   # how large a misfit is admissible
  - solver: null      # how the family of bodies is searched
  - criteria: null    # how one body is picked from the family
  - executor: null    # where trials run
  - experiment: null  # last, so that it can choose and refine the groups above
  - _self_
