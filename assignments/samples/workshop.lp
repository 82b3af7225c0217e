max 3 x1 + 2 x2
subject to
  2 x1 + x2 <= 4
  x1 + 3 x2 <= 6
