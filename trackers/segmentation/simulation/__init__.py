"""Made-up signing, from what is known of its phonology, on which the built-in network is trained."""
