"""Colours and dashes that graphs and sliders share."""

# After Okabe and Ito's palette, with the light hues darkened to serve as text on white.
COLOURS = ("#0072B2", "#C75000", "#00805E", "#A8508A", "#333333", "#9A6A00", "#3A8FC0")

# Lengths on and off, in line widths, so that colour is never the only difference.
DASHES = ((), (5, 1.5), (1, 1.2), (5, 1.3, 1, 1.3), (), (3, 2), (1, 1.2))
