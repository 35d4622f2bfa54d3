"""Files into cells of text, whatever they are tables of: delimited text and spreadsheet workbooks."""
