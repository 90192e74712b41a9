"""A series typed as text. The text is parsed into a tree, and is never run as code.

tree       the tree, and how it is written back as text
names      the constants and functions that a formula may use
parse      text to tree
signs      finds the factor (-1)^k, in its various spellings
evaluate   tree to mpmath function
decimals   a sum as text, with only the digits that are right
series     sums a formula, and words the outcome for someone who typed it
"""
