// A fixture that changes the current directory, or measures the process, is marked NonParallelizable.
[assembly: Parallelizable(ParallelScope.Fixtures)]
