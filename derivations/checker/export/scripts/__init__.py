"""Write proof scripts. Nothing here is trusted: a fault can only make Coq refuse one."""
