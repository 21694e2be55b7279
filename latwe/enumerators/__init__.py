"""The weight enumerator W(z): its exact engines, the FFT method, and the check between them.

`counting` has weight_enumerator, and `engines` chooses how it counts.
"""
