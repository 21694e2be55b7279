"""The weight enumerator: three exact engines, the FFT method, and the check between them."""
