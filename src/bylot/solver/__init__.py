"""Linear and integer programs. This is the only door to HiGHS, which loads on use."""
