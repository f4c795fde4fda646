"""Problems, results, options, errors, the stop flag and the kernel decorators."""
