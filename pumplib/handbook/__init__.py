"""The figures and sums that only this book's chapters use."""
