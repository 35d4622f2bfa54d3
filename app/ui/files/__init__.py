"""Opening, saving and recovering documents, and linking their videos."""
