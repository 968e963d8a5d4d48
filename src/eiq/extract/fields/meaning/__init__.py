"""Says what each slot holds, and what a person must look at."""
