using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>Proposes linear decoders for one side of a fit, and keeps the one that explains the labels best.</summary>
internal sealed class DecoderSearch
{
    // Relative to the top variance. A large ridge trusts the directions that vary most; none trusts all alike.
    private static readonly double[] Ridges = [0.3, 0.02, 0];

    private readonly int _states;
    private readonly OracleContext _context;
    private (Affine Scores, Cells Cells)? _adjusted;

    /// <summary>Starts from k-means on the principal components, which needs no labels.</summary>
    public DecoderSearch(ContextSet contexts, int states, OracleContext context)
    {
        (Contexts, _states, _context) = (contexts, states, context);
        if (!contexts.IsConstant && states > 1)
        {
            Best = FromPrincipalComponents(WhiteSpace.Narrow(contexts, states, context.Split("narrow")), states);
        }
    }

    public ContextSet Contexts { get; }

    /// <summary>Null when there is only one cell to find.</summary>
    public Discriminant? Best { get; private set; }

    /// <summary>Whether the first proposal left nothing for a search to find.</summary>
    public bool IsFinal { get; private set; }

    public Cells Cells => _adjusted?.Cells ?? Best?.Cells ?? Cells.Single(Contexts.Count);

    /// <summary>The spaces in which the labels may point to states that the leading components hide.</summary>
    public WhiteSpace[] Spaces =>
        field ??= [
            .. new[]
            {
                WhiteSpace.Wide(Contexts, _states, _context.Split("wide")),
                WhiteSpace.Standardised(Contexts, _states, _context.Split("standardised")),
            }.OfType<WhiteSpace>(),
        ];

    /// <summary>The whole search, for one context.</summary>
    public static DecoderSearch Run(ContextSet contexts, LabelView view, int states, OracleContext context)
    {
        var search = new DecoderSearch(contexts, states, context);
        if (!search.IsDone(view))
        {
            search.Improve(view, context.Seed);
        }

        return search;
    }

    public LinearDecoder ToDecoder() =>
        Best?.Space.ToDecoder(_adjusted?.Scores ?? Best.Scores) ?? LinearDecoder.Constant(Contexts.Dimension);

    /// <summary>Settles the first proposal, and says whether it leaves nothing for a search to find.</summary>
    public bool IsDone(LabelView view)
    {
        if (Best is null)
        {
            return IsFinal = true;
        }

        bool Suffices(Discriminant proposal) =>
            proposal.ExplainsAllVariance() && new LabelTally(view, proposal.Cells).Evidence() > 0;

        Best = CellMerger.Settle(Best, view, _states);
        IsFinal = Suffices(Best);
        if (!IsFinal && Best.IsSeparated && Best.Cells.Count < _states)
        {
            // k-means may have spent a cell on half of a common state. Trying again with cells to spare is cheaper than a search.
            Discriminant second = CellMerger.Settle(FromPrincipalComponents(Best.Space, 2 * _states), view, _states);
            if (Suffices(second))
            {
                (Best, IsFinal) = (second, true);
            }
        }

        return IsFinal;
    }

    /// <summary>Tries the subspaces that correlate most with the labels, beside the best decoder so far.</summary>
    public void Improve(LabelView view, Seed seed)
    {
        Discriminant[] known = [CellMerger.Settle(Best!, view, _states)];
        foreach (WhiteSpace space in Spaces)
        {
            FloatMatrix moments = view.Moments(space.Rows);
            known = [.. known, .. Workers.Map(Ridges.Length + 1, _context, index =>
                {
                    Discriminant start =
                        index < Ridges.Length
                            ? Discriminant.Rough(space, FromMoments(space, moments, Ridges[index], seed.Split("ridge", index)))
                        : known.Length == 1 ? Discriminant.Refine(space, Best!.Cells)
                        : FromPrincipalComponents(space, _states);
                    return CellMerger.Settle(start, view, _states);
                })];
        }

        Best = known.MaxBy(candidate => Score(candidate, view))!;
        _adjusted =
            Best.IsSeparated || Best.Cells.Count == 1
                ? null
                : BoundaryFit.Run(Best.Space, Best.Scores, view, _context.CancellationToken);
        if (
            _adjusted is var (_, cells)
            && new LabelTally(view, cells).Evidence() - Penalty(Best) < new LabelTally(view, Best.Cells).Evidence()
        )
        {
            _adjusted = null;
        }
    }

    /// <summary>Twice |S| cells in the leading singular directions of label-weighted moments, given as rows.</summary>
    public Cells FromMoments(WhiteSpace space, FloatMatrix moments, double ridge, Seed seed)
    {
        if (moments.Rows == 0)
        {
            return Cells.Single(Contexts.Count);
        }

        float[] shrinkage = space.Shrinkage(ridge);
        FloatMatrix columns = moments.ScaleColumns(shrinkage).Transpose();
        var spectrum = Spectrum.Of(columns.TimesTransposed(columns));
        FloatMatrix directions = spectrum.Directions.Top(Math.Min(_states - 1, space.Rank)).ScaleColumns(shrinkage);
        double noise = Math.Pow(Math.Sqrt(moments.Rows) + Math.Sqrt(Vectors.Dot(shrinkage, shrinkage)), 2);

        // Each direction gets variance 1, shrunk by the share of its singular value that noise could explain.
        directions = directions.ScaleRows(row =>
        {
            double length = Vectors.Dot(directions[row], directions[row]);
            return Math.Sqrt(Math.Max(0.05 / (row + 1), 1 - (noise * length / Math.Max(spectrum.Values[row], 1e-9))) / length);
        });
        Partition partition = KMeans.Cluster(directions.Times(space.Points), 2 * _states, seed.CreateStream());
        return new(partition.CellOf, partition.Sizes.Length);
    }

    // Boundaries that run through the data could have been placed to fit the labels' noise, so they pay for their parameters.
    private static double Score(Discriminant candidate, LabelView view) =>
        new LabelTally(view, candidate.Cells).Evidence() - Penalty(candidate);

    private static double Penalty(Discriminant candidate) =>
        candidate.IsSeparated ? 0 : 2.0 * candidate.Space.Rank * (candidate.Cells.Count - 1);

    private Discriminant FromPrincipalComponents(WhiteSpace space, int cells)
    {
        FloatMatrix leading = space.Points.Top(Math.Min(_states, space.Rank)).ScaleRows(row => Math.Sqrt(space.Variances[row]));
        Partition partition = KMeans.Cluster(leading, cells, _context.Seed.Split("components", cells).CreateStream());
        return Discriminant.Rough(space, new(partition.CellOf, partition.Sizes.Length));
    }
}
