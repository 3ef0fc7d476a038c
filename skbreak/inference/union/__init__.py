"""The union of unit-root tests behind `UnitRootTest`."""
