"""Head pose in six degrees of freedom, from a textured 3D head seen by one camera or several."""
