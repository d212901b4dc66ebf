"""The public functions. Here, and only here, what a user gives becomes a value of the package."""
