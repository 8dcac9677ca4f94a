"""The diagnosis behind ``shipbuoy check``; ``docs/check.md`` explains it.

`physics` tests the RAO table alone. `sample` picks windows, `trials` fits them under each of the
`hypotheses`, `scoring` and `ranking` weigh those, and `diagnosis` puts the findings together.
"""
