"""Tables as people save them: what logs, plain RAO tables and reference files share."""
