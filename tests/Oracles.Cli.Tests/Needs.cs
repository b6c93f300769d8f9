namespace Oracles.Cli.Tests;

/// <summary>Tests that need something outside .NET say so when they are skipped. CI has it all, and fails on any skip.</summary>
internal static class Needs
{
    public static string Program(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, name)))
            ? null
            : $"needs {name} on PATH";
}

public sealed class PythonFactAttribute : FactAttribute
{
    public PythonFactAttribute() => Skip = Needs.Program("python3");
}

public sealed class PythonTheoryAttribute : TheoryAttribute
{
    public PythonTheoryAttribute() => Skip = Needs.Program("python3");
}

public sealed class NumpyFactAttribute : FactAttribute
{
    public NumpyFactAttribute() => Skip = Python.WithOnnx is null ? "needs a python3 with the onnx and numpy packages" : null;
}

/// <summary>Opt-in, so that running the tests on a real cluster's login node submits nothing.</summary>
public sealed class SlurmFactAttribute : FactAttribute
{
    public SlurmFactAttribute() =>
        Skip = Environment.GetEnvironmentVariable("ORACLES_TEST_SLURM") is null
            ? "needs the test cluster that .ci/slurm starts"
            : Needs.Program("python3");
}
