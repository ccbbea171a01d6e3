"""One catch limit for every stock, from the best basis that its data allow."""
