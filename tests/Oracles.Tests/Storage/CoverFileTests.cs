using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Storage;

public sealed class CoverFileTests : IDisposable
{
    private static readonly BlockMdp<RealVector> Lock = CombinationLock.Create(4, 0);
    private static readonly BlockMdp<RealVector> Blobs = CombinationLock.Create(
        3,
        0,
        new Xor().WithDistractors(2).WithNoise(0.1)
    );

    private readonly TemporaryFolder _folder = new();

    public static TheoryData<string> Kinds => ["linear", "neural", "tabular", "printed", "wrapped"];

    public static byte[] Bytes<T>(PolicyCover<T> cover)
    {
        using var folder = new TemporaryFolder();
        CoverFile.Save(cover, folder["cover.bin"]);
        return File.ReadAllBytes(folder["cover.bin"]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_loaded_cover_acts_exactly_as_the_saved_one(string kind)
    {
        (BlockMdp<RealVector> mdp, Pce<RealVector> explorer) = Create(kind);
        PolicyCover<RealVector> saved = explorer
            .Explore(mdp, new() { States = 3, Episodes = kind == "printed" ? null : 2000 }, new())
            .Cover;
        CoverFile.Save(saved, _folder["cover.bin"]);
        PolicyCover<RealVector> loaded = CoverFile.Load<RealVector>(_folder["cover.bin"]);

        // Heavy noise puts observations on the boundaries, where any lost digit would show.
        var blurred = new BlockMdp<RealVector>(
            mdp.Model,
            ((VectorEmission)mdp.Emission).WithNoise(kind is "linear" or "neural" ? 2 : 0)
        );
        CoverEvaluation
            .Of(loaded, blurred)
            .Achieved.Should()
            .BeEquivalentTo(CoverEvaluation.Of(saved, blurred).Achieved, options => options.WithStrictOrdering());
        Bytes(loaded).Should().Equal(Bytes(saved));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_cover_of_format_1_still_opens_and_works(string kind)
    {
        PolicyCover<RealVector> cover = CoverFile.Load<RealVector>(
            Path.Combine(AppContext.BaseDirectory, "Fixtures", $"cover-1-{kind}.bin")
        );
        CoverEvaluation.Of(cover, Create(kind).Mdp).Gap.Should().BeLessThan(0.01);
    }

    [Fact]
    public void A_users_predictor_is_stored_through_its_codec_and_not_without()
    {
        BlockMdp<int> mdp = CombinationLock.Create(3, 0, Cases.Visible);
        var oracle = new SingleOracle<int>(
            (data, context) =>
                new Lookup([.. Enumerable.Range(0, 3).Select(new TabularRegression<int>().Fit(data, context).Predict)])
        );
        PolicyCover<int> cover = new Pcr<int>(oracle).Explore(mdp, new() { States = 3 }, new()).Cover;
        var codec = Codec.For<Lookup>(
            "lookup/1",
            (writer, lookup) => Array.ForEach(lookup.Means, writer.Write),
            reader => new([reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()])
        );

        CoverFile.Save(cover, _folder["cover.bin"], codec);
        FluentActions
            .Invoking(() => CoverFile.Save(cover, _folder["cover.bin"]))
            .Should()
            .Throw<NotSupportedException>()
            .WithMessage("A Lookup cannot be stored*");

        Directory.GetFiles(_folder.Path).Should().ContainSingle("a failed save leaves the earlier file, and nothing else");
        CoverEvaluation.Of(CoverFile.Load<int>(_folder["cover.bin"], codec), mdp).Gap.Should().Be(0);
        FluentActions
            .Invoking(() => CoverFile.Load<int>(_folder["cover.bin"]))
            .Should()
            .Throw<InvalidDataException>()
            .WithMessage("*codec \"lookup/1\"*");
    }

    [Fact]
    public void Every_cut_and_every_changed_byte_is_noticed()
    {
        byte[] bytes = Bytes(Cases.Explore(CombinationLock.Create(2, 0), 500).Cover);
        foreach (int index in Enumerable.Range(0, bytes.Length))
        {
            Loading(bytes[..index]).Should().Throw<InvalidDataException>().WithMessage("*cover.bin*cut short*");
            Loading([.. bytes[..index], (byte)(bytes[index] ^ 4), .. bytes[(index + 1)..]])
                .Should()
                .Throw<InvalidDataException>();
        }

        Loading([.. bytes, 0]).Should().Throw<InvalidDataException>().WithMessage("*altered*");
        Loading([.. "oracles.cover/2\n"u8, .. bytes[16..]])
            .Should()
            .Throw<InvalidDataException>()
            .WithMessage("*format 2*newer*");
        Loading(bytes).Should().NotThrow();
        FluentActions
            .Invoking(() => CoverFile.Load<int>(_folder["cover.bin"]))
            .Should()
            .Throw<InvalidDataException>()
            .WithMessage("*not for observations of type Int32*");
    }

    public void Dispose() => _folder.Dispose();

    internal static (BlockMdp<RealVector> Mdp, Pce<RealVector> Explorer) Create(string kind) =>
        kind switch
        {
            "linear" => (Lock, new(new LinearDecoderRegression(3))),
            "neural" => (Blobs, new(new NeuralRegression(3))),
            "tabular" => (Cases.Load("tiny"), new(new TabularRegression<RealVector>())),
            "printed" => (Cases.Load("tiny"), new(new LinearDecoderRegression(3), new PrintedSetting { Rounds = 1 })),
            _ => (Cases.Load("tiny"), new(new PairOracle<RealVector>(new TabularRegression<RealVector>().Fit))),
        };

    private Action Loading(byte[] bytes) =>
        () =>
        {
            File.WriteAllBytes(_folder["cover.bin"], bytes);
            CoverFile.Load<RealVector>(_folder["cover.bin"]);
        };

    private sealed record Lookup(double[] Means) : IPredictor<int>
    {
        public void Predict(ReadOnlySpan<int> contexts, Span<double> predictions) =>
            Predictor.From<int>(state => Means[state]).Predict(contexts, predictions);
    }
}
