"""Reads an institution's sheet of article processing charges (APCs) as records.

Start at `reader`. It finds the columns (`headings`, `amount_headings`, `preference`), settles how amounts are written
(`tables`, `decimal_mark`), reads each row (`rows`, `row_documents`), and questions odd amounts (`doubts`).
`read_back` sees to it that the ledger can read whatever is stored.
"""
