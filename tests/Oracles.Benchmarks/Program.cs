// Prints the tables of docs/benchmarks.md. Usage: [SECTION...] [--numpy PATH], or "kernels" for BenchmarkDotNet.
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Oracles.Benchmarks;

if (args is ["kernels"])
{
    BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)));
    return 0;
}

if (args is [Growth.Child, .. string[] sizes])
{
    Growth.MeasureHere(Array.ConvertAll(sizes, int.Parse));
    return 0;
}

int flag = Array.IndexOf(args, "--numpy");
string? numpy = flag < 0 ? null : args.ElementAtOrDefault(flag + 1);
string[] chosen = [.. args.Where((_, index) => flag < 0 || (index != flag && index != flag + 1))];
(string Name, Action Print)[] sections =
[
    ("speed", () => Speed.Print(numpy)),
    ("bridge", Bridge.Print),
    ("growth", Growth.Print),
    ("states", Growth.States),
    ("lock", Accuracy.Lock),
    ("seas", Seas.Print),
    ("rooms", Accuracy.Rooms),
    ("noise", Accuracy.OtherNoise),
    ("distractors", Accuracy.Distractors),
    ("images", Accuracy.Images),
    ("explorers", Explorers.Print),
    ("honesty", Honesty.Print),
    ("pieces", Honesty.Pieces),
    ("features", Honesty.Features),
    ("glitches", Honesty.Glitches),
    ("encodings", Honesty.Encodings),
    ("alike", Honesty.WithAlike),
    ("factors", Honesty.WithFactors),
    ("faults", Honesty.WithFaults),
    ("aliases", Honesty.WithAliases),
    ("shapes", Honesty.Shapes),
    ("symmetries", Honesty.Symmetric),
    ("bits", Honesty.Bits),
    ("generous", Honesty.Generous),
    ("pasts", Honesty.WithPasts),
    ("conditions", Honesty.WithConditions),
    ("followers", Honesty.WithFollowers),
    ("veiled", Honesty.Veiled),
    ("plain", Honesty.Plain),
    ("cases", Accuracy.Cases),
    ("learners", Learners.Print),
    ("neural", Accuracy.Neural),
    ("reductions", Regressions.Reductions),
    ("halfspaces", Regressions.Halfspace),
];
if (chosen.Except(sections.Select(section => section.Name)).Any() || (flag >= 0 && !File.Exists(numpy)))
{
    Console.Error.WriteLine($"Usage: kernels | [{string.Join("] [", sections.Select(section => section.Name))}] [--numpy FILE]");
    return 2;
}

foreach ((string name, Action print) in sections.Where(section => chosen.Length == 0 || chosen.Contains(section.Name)))
{
    Console.WriteLine($"\n## {name}");
    print();
}

return 0;
