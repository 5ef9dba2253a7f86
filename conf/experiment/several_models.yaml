# @package _global_
# Draw block models from different starts together, beside independent runs.
# The data are synthetic unless data.file names a survey.
defaults:
  - override /survey: map
method: several_models
