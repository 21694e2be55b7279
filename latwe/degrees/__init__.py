"""The trigonometric degree: its engines, its bounds and its profile over the dimensions."""
