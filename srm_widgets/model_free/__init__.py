"""What a record says with no growth model: its trend, and the courses that its failure rate may take."""
