"""Questions whose answer is an array: any that meets the specification passes."""
