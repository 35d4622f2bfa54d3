"""Who is in a video, who signs, and keeping to that person.

`survey` looks at a few moments across the recording, `persons` groups what it saw by `appearance` and place, `choice`
says whom to follow, and `search` finds that person on any frame. `signers` describes them for the window.
"""
