"""The edits of a document, as functions that keep its rules. Each is one undo step, or joins the edit under way."""
