"""Reviewing by sight: the frames around both edges of the current sign, beside a video zoomed to the signer."""
