"""From the units that studies and results use to the metres and kPa of the calculations."""

MM = 1000.0  # in a metre
KPA_PER_MPA = 1000.0
