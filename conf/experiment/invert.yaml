# @package _global_
# Invert a survey file. `gravexp invert FILE --density D` sets data.file and body.density.
method: bodies
