"""Our cases, in the forms that the tools of IDAES and WaterTAP take. Each imports its tool only when it is called."""
