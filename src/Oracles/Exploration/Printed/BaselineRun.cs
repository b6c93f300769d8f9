using Microsoft.Extensions.Logging;
using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>What a run of HOMER or MusIK needs beside its algorithm: sizes, and a decoder from an improper oracle.</summary>
internal sealed class BaselineRun<T>
{
    // Episodes for each state and action in one regression. The most only bounds the memory of a run with a vast budget.
    private const int UsualPerPair = 200;
    private const int MostPerPair = 4000;

    // As in the default PCR, so that every state is likely to be among the first contexts of a signature.
    private const int TestObservationsPerState = 8;
    private const int MostClustered = 2048;

    private readonly BaselineSetting _setting;
    private readonly ExplorationRequest _request;
    private readonly ForwardPass<T> _pass;

    public BaselineRun(IEpisodicEnvironment<T> environment, BaselineSetting setting, ExplorationRequest request, ILogger? logger)
    {
        States = Guard.NotNull(request).Bound
            ?? throw new ArgumentException("HOMER and MusIK need a bound on the states: give a number in place of auto.");
        _setting = setting;
        _request = request;
        _pass = new(environment, request, logger);
    }

    /// <summary>Ψ_{h+1} from Ψ₁, …, Ψ_h, with n episodes for each regression.</summary>
    public delegate IReadOnlyList<IPolicy<T>> Step(PolicyCover<T> covers, int samples, bool composes);

    public Sampler<T> Sampler => _pass.Sampler;

    public int States { get; }

    /// <param name="extend">The algorithm.</param>
    /// <param name="costAt">The most episodes that dynamic programming takes to extend Ψ_h, in multiples of n.</param>
    /// <param name="neededPerPair">The n for each state and action below which composing is the better use of a budget.</param>
    public ExplorationResult<T> Run(Step extend, Func<int, double> costAt, double neededPerPair)
    {
        double pairs = (double)States * Sampler.ActionCount;
        double CostFrom(int step, bool composes) =>
            Enumerable.Range(step, Sampler.Horizon - step).Sum(later => composes ? 1 : costAt(later));

        long needed = (long)Math.Ceiling(neededPerPair * pairs * CostFrom(1, composes: false));
        bool fallsBack = _setting is { Composes: null, Samples: null } && _request.Episodes < needed;
        bool composes = _setting.Composes ?? fallsBack;
        _request.RequireEpisodes((long)Math.Ceiling(_setting.Samples * (Sampler.Horizon - 1.0) ?? pairs * CostFrom(1, composes)));

        // A step that finds fewer states than the bound leaves episodes to the later ones.
        double Share(int step) =>
            _request.Episodes is null
                ? UsualPerPair * pairs
                : Math.Min(Sampler.Remaining / CostFrom(step, composes), MostPerPair * pairs);

        string message =
            "Each policy only extends one of the step before, which may miss states where transitions are random. "
            + $"Dynamic programming needs {needed} episodes.";
        return _pass.Run(
            covers => extend(covers, _setting.Samples ?? (int)Share(covers.Horizon), composes),
            () => fallsBack && Sampler.Horizon > 2 ? new(WarningKind.TooFewEpisodes, 3, 1, message) : null
        );
    }

    /// <summary>
    /// φ̂ for the second context of a fit, with at most |S| cells in use. Departure: the papers' learners return one. Ours may
    /// be improper, so unless it shows few enough cells, observations are clustered by their predictions.
    /// </summary>
    public ICellDecoder<T> Decoder(IJointPairPredictor<T> fitted, T[] first, T[] second, Seed seed)
    {
        IJointPredictor<T> signatures = fitted.FixFirst([.. first.Take(TestObservationsPerState * States)]);
        if (signatures is ICellDecoder<T> cells && cells.Decode(second).Distinct().Count() <= States)
        {
            return cells;
        }

        FloatMatrix rows = NearestPrediction<T>.Rows(signatures, [.. second.Take(MostClustered)]);
        return new NearestPrediction<T>(signatures, KMeans.Cluster(rows.Transpose(), States, seed.CreateStream()).Means());
    }
}
