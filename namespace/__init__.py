"""P300-speller modules and calibration for labs that run BCI2000."""
