"""Reading text and XML, and writing files safely."""
