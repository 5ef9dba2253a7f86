# @package _global_
# Split one gravity survey in two, and let the models of the parts borrow from each other.
# The data are synthetic unless data.file names a survey.
defaults:
  - override /survey: map
method: several_models
link: mixing
models: 1
parts: {count: 2}
