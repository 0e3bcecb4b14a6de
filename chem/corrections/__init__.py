"""What mends the term q + G = 0 that every ERI drops, as data that a method is handed."""
