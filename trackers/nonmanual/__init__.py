"""Non-manual signals: measures of the face, head and torso, set against the signer's neutral pose, cut into events."""
