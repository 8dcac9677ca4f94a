"""A vessel: her particulars, her RAOs and her sensor."""
