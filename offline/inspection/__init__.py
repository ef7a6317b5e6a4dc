"""What ``info`` and ``doctor`` say of files and of a set-up."""
