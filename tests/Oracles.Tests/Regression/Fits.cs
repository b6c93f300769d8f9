using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Tests.Regression;

/// <summary>The linear oracle on an emission's observations.</summary>
internal static class Fits
{
    public static RealVector[] Draw(this VectorEmission emission, IEnumerable<int> states, RandomStream random) =>
        [.. states.Select(state => emission.Emit(1, state, random))];

    /// <summary>Its decoder for labels that are categories.</summary>
    public static ICellDecoder<RealVector> Decoder(RealVector[] points, IEnumerable<int> labels, int bound)
    {
        OneContextData<RealVector>[] datasets = Categories.Indicators(points, [.. labels], 96);
        return ((CellPredictor<RealVector>)new LinearDecoderRegression(bound).FitJointly(datasets, new())).Decoder;
    }

    public static int Recognised(this ICellDecoder<RealVector> decoder, RealVector[] points)
    {
        bool[] recognised = new bool[points.Length];
        decoder.Decode(points, new int[points.Length], recognised);
        return recognised.Count(each => each);
    }

    public static void ShouldSolveLockAndSaveItsCover(VectorEmission emission, int horizon, int episodes)
    {
        using var folder = new TemporaryFolder();
        BlockMdp<RealVector> mdp = CombinationLock.Create(horizon, 0, emission);

        ExplorationResult<RealVector> result = Cases.Explore(mdp, episodes);
        CoverFile.Save(result.Cover, folder["cover.bin"]);

        result.Warnings.Should().BeEmpty();
        CoverEvaluation.Of(CoverFile.Load<RealVector>(folder["cover.bin"]), mdp).Gap.Should().Be(0);
    }
}
