"""The method "auto" of `altsum`. docs/method.md explains it.

driver    doubles the number of terms until several windowed sums agree, and gives the verdict
shortcut  does the same faster for one smooth series in double precision
windows   the weights of those sums
outlook   what the terms beyond the head could still add, found with the help of:
  panels      pieces of the far tail sampled densely, in search of poles, jumps and bumps
  oscillation whether oscillating terms ever fall into step with (-1)^k
  limit       whether the terms tend to zero
series    the terms and their arithmetic, in `double` (with `noise`) or `multi` precision

Arrays have a row for each series. An offset is k - start.
"""
