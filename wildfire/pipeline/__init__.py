"""From a study to its result, stage by stage. The only place where fire and grid meet."""
