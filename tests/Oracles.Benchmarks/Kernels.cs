using System.Numerics;
using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Oracles.Numerics;

namespace Oracles.Benchmarks;

/// <summary>Each hand-written kernel beside the library call that it replaces, at the sizes of the H = 100 lock.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
[CategoriesColumn]
public class Kernels
{
    private const int Dimension = 128,
        Noisy = 103,
        Samples = 800;

    private readonly RandomStream _random = new Seed(0).CreateStream();
    private readonly float[] _input = new float[Dimension],
        _output = new float[Dimension],
        _scores = new float[3];
    private readonly double[] _doubles = new double[Dimension];
    private readonly int[] _cells = new int[Samples];
    private readonly FloatMatrix _samples = new(Samples, Dimension),
        _square = FloatMatrix.Identity(Dimension),
        _decoder = new(3, Dimension),
        _points = new(8, Samples),
        _centres = new(3, 8);
    private readonly Misfit _misfit = new([.. Enumerable.Repeat(1f, 32)]);
    private Affine _map;
    private AffineTile _tile;
    private RealVector[] _contexts;
    private Matrix<float> _hadamard,
        _theirSamples,
        _theirDecoder,
        _theirPoints,
        _theirCentres;
    private MathNet.Numerics.LinearAlgebra.Vector<float> _theirInput,
        _theirOutput,
        _theirScores;

    [GlobalSetup]
    public void Setup()
    {
        Array.ForEach([_input, _samples.Values, _decoder.Values, _points.Values, _centres.Values], values =>
            _random.AddGaussian(values, 1)
        );
        (_map, _contexts) = (
            new(_samples.Top(64), new float[64]),
            [.. _samples.Values.Chunk(Dimension).Select(row => new RealVector(row))]
        );
        _tile = new(_map);
        _hadamard = CreateMatrix.Dense<float>(Dimension, Dimension, (row, column) =>
            1 - (2 * (BitOperations.PopCount((uint)(row & column)) % 2))
        );
        (_theirSamples, _theirDecoder) = (_samples.ToDouble().ToSingle(), _decoder.ToDouble().ToSingle());
        (_theirPoints, _theirCentres) = (_points.ToDouble().ToSingle(), _centres.ToDouble().ToSingle());
        (_theirInput, _theirOutput, _theirScores) = (
            CreateVector.Dense(_input),
            CreateVector.Dense(_output),
            CreateVector.Dense(_scores)
        );
    }

    [Benchmark(Baseline = true), BenchmarkCategory("noise")]
    public void Noise() => _random.AddGaussian(_output, 0.1f);

    [Benchmark, BenchmarkCategory("noise")]
    public void NoiseMathNet() => Normal.Samples(_random, _doubles, 0, 0.1);

    [Benchmark(Baseline = true), BenchmarkCategory("hadamard")]
    public void Hadamard()
    {
        _input.CopyTo(_output, 0);
        WalshHadamard.Transform(_output);
    }

    [Benchmark, BenchmarkCategory("hadamard")]
    public void HadamardMathNet() => _hadamard.Multiply(_theirInput, _theirOutput);

    [Benchmark(Baseline = true), BenchmarkCategory("noisy hadamard")]
    public void NoisyHadamard()
    {
        Array.Clear(_output);
        WalshHadamard.Transform(_output, Noisy, 0.1f, _random);
    }

    [Benchmark, BenchmarkCategory("noisy hadamard")]
    public void NoiseThenHadamard()
    {
        Array.Clear(_output);
        _random.AddGaussian(_output.AsSpan(0, Noisy), 0.1f);
        WalshHadamard.Transform(_output);
    }

    [Benchmark(Baseline = true), BenchmarkCategory("decode")]
    public int Decode()
    {
        Products.Dots(_decoder, _input, _scores);
        return Vectors.IndexOfMax(_scores);
    }

    [Benchmark, BenchmarkCategory("decode")]
    public int DecodeMathNet()
    {
        _theirDecoder.Multiply(_theirInput, _theirScores);
        return _theirScores.MaximumIndex();
    }

    [Benchmark(Baseline = true), BenchmarkCategory("decode many")]
    public void DecodeByTiles() => _tile.ArgMax(_contexts, _cells);

    [Benchmark, BenchmarkCategory("decode many")]
    public void DecodeOneByOne()
    {
        Span<float> scores = _output.AsSpan(0, _map.Biases.Length);
        for (int sample = 0; sample < Samples; sample++)
        {
            _map.Apply(_contexts[sample].Span, scores);
            _cells[sample] = Vectors.IndexOfMax(scores);
        }
    }

    [Benchmark(Baseline = true), BenchmarkCategory("short spans")]
    public float ShortSpans()
    {
        Vectors.AddScaled(_input.AsSpan(0, 8), 0.5f, _output);
        return Vectors.Subtract(_input, _decoder[0], _output) + Vectors.Sum(_input) + Vectors.Dot(_centres[0], _centres[1]);
    }

    [Benchmark, BenchmarkCategory("short spans")]
    public float ShortSpansTensorPrimitives()
    {
        TensorPrimitives.MultiplyAdd(_input.AsSpan(0, 8), 0.5f, _output.AsSpan(0, 8), _output);
        TensorPrimitives.Subtract(_input, _decoder[0], _output);
        return TensorPrimitives.MaxMagnitude(_output)
            + TensorPrimitives.Sum(_input)
            + TensorPrimitives.Dot(_centres[0], _centres[1]);
    }

    [Benchmark(Baseline = true), BenchmarkCategory("misfit")]
    public float MisfitOf32() => _misfit.Between(_input.AsSpan(0, 32), _decoder[0][..32]);

    [Benchmark, BenchmarkCategory("misfit")]
    public float MisfitOf32TensorPrimitives()
    {
        Span<float> off = _output.AsSpan(0, 32);
        TensorPrimitives.Subtract(_input.AsSpan(0, 32), _decoder[0][..32], off);
        TensorPrimitives.Abs(off, off);
        TensorPrimitives.MultiplyAdd(off, _misfit.Scales, -1, off);
        TensorPrimitives.Clamp<float>(off, 0, 1, off);
        return TensorPrimitives.Sum(off);
    }

    [Benchmark(Baseline = true), BenchmarkCategory("nearest centre")]
    public void NearestCentre() => Partition.ArgMax(_centres, _scores, _points, _cells);

    [Benchmark, BenchmarkCategory("nearest centre")]
    public int NearestCentreMathNet() => (_theirCentres * _theirPoints).EnumerateColumns().Sum(column => column.MaximumIndex());

    [Benchmark(Baseline = true), BenchmarkCategory("product")]
    public object Product() => _samples.Times(_square);

    [Benchmark, BenchmarkCategory("product")]
    public object ProductMathNet() => _theirSamples * _hadamard;

    [Benchmark(Baseline = true), BenchmarkCategory("transposed product")]
    public object TransposedProduct() => _samples.TimesTransposed(_square);

    [Benchmark, BenchmarkCategory("transposed product")]
    public object TransposedProductMathNet() => _theirSamples.TransposeAndMultiply(_hadamard);

    [Benchmark(Baseline = true), BenchmarkCategory("components")]
    public object LeadingComponents() => Spectrum.LeadingSubspace(_samples, 8, new() { Threads = 1 });

    [Benchmark, BenchmarkCategory("components")]
    public object AllComponentsMathNet() => _theirSamples.TransposeThisAndMultiply(_theirSamples).Evd(Symmetricity.Symmetric);
}
