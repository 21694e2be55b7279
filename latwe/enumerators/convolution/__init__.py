"""The convolution by residue and weight, on sparse lists or on a dense table."""
