using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Proposes linear decoders for states that overlap, from the directions that vary most and from those that follow the labels,
/// and keeps the one that explains the labels best.
/// </summary>
internal sealed class SubspaceSearch(ContextSet contexts, LabelSet labels, int states, OracleContext context)
{
    // Of the first direction's variance, however much noise could explain. Later ones keep less.
    private const double LeastKept = 0.05;

    // Relative to the top variance. A large ridge trusts the directions that vary most; none trusts all alike.
    private static readonly double[] Ridges = [0.3, 0.02, 0];

    /// <summary>The spaces in which the labels may point to states that the leading components hide.</summary>
    public WhiteSpace[] Spaces =>
        field ??= [
            .. new[]
            {
                WhiteSpace.Wide(contexts, labels, states, context.Split("wide")),
                WhiteSpace.Standardised(contexts, states, context.Split("standardised")),
            }.OfType<WhiteSpace>(),
        ];

    /// <summary>Tries its own proposals beside the cells found so far.</summary>
    public Candidate Run(LabelView view, Cells known, Seed seed)
    {
        var narrow = WhiteSpace.Narrow(contexts, states, context.Split("narrow"));
        List<Discriminant> proposals = [CellMerger.Settle(FromPrincipalComponents(narrow), view, states)];
        foreach (WhiteSpace space in Spaces)
        {
            FloatMatrix moments = view.Moments(space.Rows);
            Discriminant Start(int index) =>
                index < Ridges.Length
                    ? Discriminant.Rough(space, FromMoments(space, moments, Ridges[index], seed.Split("ridge", index)))
                    : Discriminant.Refine(space, index == Ridges.Length ? known : proposals[0].Cells);
            proposals.AddRange(Workers.Map(Ridges.Length + 2, context, index => CellMerger.Settle(Start(index), view, states)));
        }

        Discriminant best = proposals.MaxBy(proposal => Evidence(proposal.Cells, view) - Penalty(proposal))!;
        return best.IsSeparated ? new(best.Space.ToDecoder(best.Scores), best.Cells, true) : Polish(best, view);
    }

    /// <summary>Moves a discriminant's boundaries to fit the labels, if that gains more than it could by chance.</summary>
    public Candidate Polish(Discriminant best, LabelView view)
    {
        if (best.Cells.Count > 1)
        {
            (Affine scores, Cells cells) = BoundaryFit.Run(best.Space, best.Scores, view, context.CancellationToken);
            if (Evidence(cells, view) - Penalty(best) >= Evidence(best.Cells, view))
            {
                return new(best.Space.ToDecoder(scores), cells, IsSeparated: false);
            }
        }

        return new(best.Space.ToDecoder(best.Scores), best.Cells, best.IsSeparated);
    }

    /// <summary>Twice |S| cells in the leading singular directions of label-weighted moments, given as rows.</summary>
    public Cells FromMoments(WhiteSpace space, FloatMatrix moments, double ridge, Seed seed)
    {
        if (moments.Rows == 0)
        {
            return Cells.Single(contexts.Count);
        }

        float[] shrinkage = space.Shrinkage(ridge);
        FloatMatrix columns = moments.ScaleColumns(shrinkage).Transpose();
        var spectrum = Spectrum.Of(columns.TimesTransposed(columns));
        FloatMatrix directions = spectrum.Directions.Top(Math.Clamp(states - 1, 1, space.Rank)).ScaleColumns(shrinkage);
        double noise = Math.Pow(Math.Sqrt(moments.Rows) + Math.Sqrt(Vectors.Dot(shrinkage, shrinkage)), 2);

        // Each direction gets variance 1, shrunk by the share of its singular value that noise could explain.
        directions = directions.ScaleRows(row =>
        {
            double length = Vectors.Dot(directions[row], directions[row]);
            double signal = 1 - (noise * length / Math.Max(spectrum.Values[row], 1e-9));
            return Math.Sqrt(Math.Max(LeastKept / (row + 1), signal) / length);
        });
        Partition partition = KMeans.Cluster(directions.Times(space.Points), 2 * states, seed.CreateStream());
        return new(partition.CellOf, partition.Sizes.Length);
    }

    private static double Evidence(Cells cells, LabelView view) => new LabelTally(view, cells).Evidence();

    // Boundaries that run through the data could have been placed to fit the labels' noise, so they pay for their parameters.
    private static double Penalty(Discriminant candidate) =>
        candidate.IsSeparated ? 0 : 2.0 * candidate.Space.Rank * (candidate.Cells.Count - 1);

    private Discriminant FromPrincipalComponents(WhiteSpace space)
    {
        FloatMatrix leading = space.Points.Top(Math.Min(states, space.Rank)).ScaleRows(row => Math.Sqrt(space.Variances[row]));
        Partition partition = KMeans.Cluster(leading, states, context.Seed.Split("components").CreateStream());
        return Discriminant.Rough(space, new(partition.CellOf, partition.Sizes.Length));
    }
}
