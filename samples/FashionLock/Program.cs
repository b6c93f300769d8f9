// A lock whose observations are photographs: trousers and sneakers are the good states, and bags the dead one.
// Fashion-MNIST is by Han Xiao, Kashif Rasul and Roland Vollgraf (Zalando Research, 2017; MIT licence).
// Usage: FashionLock [SEED] [FOLDER]. Debian's dataset-fashion-mnist installs the default folder.
using System.IO.Compression;
using Oracles;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

long seed = args.Length > 0 ? long.Parse(args[0], provider: null) : 0;
string folder = args.Length > 1 ? args[1] : "/usr/share/datasets/fashion-mnist";
if (!Directory.Exists(folder))
{
    Console.Error.WriteLine($"{folder} is missing. Install dataset-fashion-mnist, or name the folder of the four .gz files.");
    return 2;
}

BlockMdp<RealVector> training = CombinationLock.Create(horizon: 10, seed, Images("train"));
var result = new Pce<RealVector>(new LinearDecoderRegression(states: 3)).Explore(
    training,
    new() { States = 3, Episodes = 50_000 },
    new() { Seed = seed }
);

// The same lock, shown through images that the run never saw.
double gap = CoverEvaluation.Of(result.Cover, CombinationLock.Create(horizon: 10, seed, Images("t10k"))).Gap;
Console.WriteLine($"gap {gap:0.000} on the test images, from {result.Cost.Episodes} episodes, {result.Warnings.Count} warnings");
return 0;

VectorEmission Images(string part)
{
    const int Pixels = 28 * 28;
    byte[] labels = Read($"{part}-labels-idx1-ubyte.gz")[8..];
    float[] pixels = Array.ConvertAll(Read($"{part}-images-idx3-ubyte.gz")[16..], pixel => pixel / 255f);
    int[] classes = [1, 7, 8];
    return Emission.Bank(
        classes.Select(label =>
            Enumerable
                .Range(0, labels.Length)
                .Where(image => labels[image] == label)
                .Select(image => new RealVector(pixels, image * Pixels, Pixels))
        )
    );
}

byte[] Read(string name)
{
    using var file = new GZipStream(File.OpenRead(Path.Combine(folder, name)), CompressionMode.Decompress);
    using var bytes = new MemoryStream();
    file.CopyTo(bytes);
    return bytes.ToArray();
}
