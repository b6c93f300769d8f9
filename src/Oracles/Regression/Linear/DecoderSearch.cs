namespace Oracles.Regression;

/// <summary>A decoder, the cells that it gives the training points, and whether empty space lies between those.</summary>
internal sealed record Candidate(ICellDecoder<RealVector> Decoder, Cells Cells, bool IsSeparated);

/// <summary>
/// Finds the decoder for one side of a fit. It tries, from the cheapest up: a table of values that repeat, round blobs,
/// islands, templates, blobs of any one shape, and boundaries that run through the data.
/// </summary>
internal sealed class DecoderSearch
{
    // Distractors that take few values make blobs too. So blobs count as states only up to a multiple of the states that the
    // labels show: a generous one without a bound, where nothing else keeps a barely visited state.
    private const int BeyondBound = 3;
    private const int WithoutBound = 16;

    // A larger table needs its values to recur: contexts drawn from a large bank repeat now and then too.
    private const int SmallTable = 256;
    private const int SamplesPerValue = 4;

    // Round noise fills this share of the coordinates that vary, and a little more. The lock's fills as few as half of them.
    private const double RoundShare = 0.35;
    private const double RoundMargin = 0.6;

    // A partition that was too fine gets the last word only if it explains so many times more, by so many deviations.
    private const double FineGain = 1.25;
    private const double FineDeviations = 8;

    // Boundaries through the data are searched for so many states at most: the time grows with their cube.
    private const int MostOverlapping = 12;

    private readonly LabelSet _labels;
    private readonly int? _bound;
    private readonly OracleContext _context;
    private readonly List<Candidate> _tooFine = [];
    private readonly Lazy<Blobs?> _round;

    public DecoderSearch(ContextSet contexts, LabelSet labels, int? bound, OracleContext context)
    {
        (Contexts, _labels, _bound, _context) = (contexts, labels, bound, context);
        _round = new(() => BlobSearch.Round(contexts.Centred, bound));
        Best =
            HasTable ? Table()
            : contexts.IsConstant ? Single()
            : Of(SizedBlobs.Of(RoundBlobs));
    }

    public ContextSet Contexts { get; }

    /// <summary>The best so far. The first needs no labels.</summary>
    public Candidate Best { get; private set; }

    /// <summary>The best, unless that is a table of <see cref="NamedValues"/>.</summary>
    public Candidate Result => Best.Decoder is TabularDecoder<RealVector> ? NamedValues.Nearest(Contexts, _labels) ?? Best : Best;

    /// <summary>Whether no other kind of decoder could do better.</summary>
    public bool IsFinal { get; private set; }

    /// <summary>The number of states that a search for boundaries aims at.</summary>
    public int States => _bound ?? (Best.Cells.Count + 2);

    public SubspaceSearch Subspaces => field ??= new(Contexts, _labels, Math.Min(States, MostOverlapping), _context);

    private bool HasTable =>
        Contexts.Repeats && Contexts.Count <= Math.Max(SmallTable, Contexts.PointOf.Length / SamplesPerValue);

    // The same glitch may come again by chance, in up to about one point in a hundred.
    private int MostStrays => 2 + (Contexts.Count / 100);

    // One cell where the points are no round blobs.
    private Blobs RoundBlobs => _round.Value ?? OneBlob;

    private Blobs OneBlob => field ??= new(Contexts.Centred, Cells.Single(Contexts.Count));

    /// <summary>The whole search, for one context.</summary>
    public static DecoderSearch Run(ContextSet contexts, LabelView view, int? bound, OracleContext context)
    {
        var search = new DecoderSearch(contexts, view.Labels, bound, context);
        search.Complete(view, context.Seed);
        return search;
    }

    /// <summary>Tries the kinds up to templates, and says whether they leave nothing to find.</summary>
    public bool IsDone(LabelView view)
    {
        if (Contexts.IsConstant || (HasTable && Accepts(Best, view)))
        {
            IsFinal = true;
            return true;
        }

        IsFinal = FindsPlainCells(view);
        if (IsFinal)
        {
            TakeTableIfBetter(view);
        }

        return IsFinal;
    }

    /// <summary>The search from the start, unless it is done.</summary>
    public void Complete(LabelView view, Seed seed)
    {
        if (!IsDone(view))
        {
            Improve(view, seed);
        }
    }

    /// <summary>Lets the labels lead past whatever varies more than the states do.</summary>
    public void Improve(LabelView view, Seed seed)
    {
        Cells start = Best.Cells.Count > 1 || IsTooFine(RoundBlobs.Cells, view) ? Best.Cells : RoundBlobs.Cells;
        var shaped = ShapedBlobs.Search(Contexts, () => Subspaces.Spaces[0], start, view, _context);
        if (
            shaped is var (blobs, map)
            && !(Best.Decoder is BlobDecoder && blobs.Cells.Count == start.Count && start.Resembles(blobs.Cells))
        )
        {
            // It recognises nothing: whitening hides two states in one cell until the labels part them.
            Best = new(Contexts.Decoder(new(blobs.Centres.Times(map), blobs.Biases())), blobs.Cells, blobs.IsSeparated);
        }

        bool isExplained = shaped is null ? BlobSearch.Purify(RoundBlobs, view) is not null : Best.IsSeparated;
        if ((!isExplained && Best.Cells.Count <= MostOverlapping) || !Accepts(Best, view))
        {
            Best = Subspaces.Run(view, Best.Cells, seed);
        }
        else if (shaped is ({ HasHeavyTails: true, Count: > 1 and <= MostOverlapping }, _))
        {
            Best = Subspaces.Polish(Discriminant.Refine(Subspaces.Spaces[0], Best.Cells), view);
        }

        foreach (Candidate fine in _tooFine)
        {
            double known = Math.Max(0, new LabelTally(view, Best.Cells).Evidence());
            if (new LabelTally(view, fine.Cells).Evidence(deviations: FineDeviations) > FineGain * known)
            {
                Best = fine;
            }
        }

        TakeTableIfBetter(view);
    }

    private bool FindsPlainCells(LabelView view)
    {
        Blobs? pure = IsTooFine(RoundBlobs.Cells, view) ? RoundBlobs : BlobSearch.Purify(RoundBlobs, view);
        if (pure is not null && Gaps.AreMissing(pure))
        {
            pure = null;
        }

        Candidate? round = pure is { Count: > 1 } ? Of(SizedBlobs.Of(pure).CloseUp()) : null;
        Best = round is not null && Accepts(round, view) ? round : Single();
        if (UnderOtherNoise(pure, view) is { } other)
        {
            Best = other;
            return true;
        }

        // Noise that lies in a few directions may hide states in the others, as when coordinates have different units. One blob
        // is searched further all the same, unless its vectors are so long that the search would see only a part of them.
        bool isRound = pure?.Dimension >= (RoundShare * Contexts.Varying) + RoundMargin;
        return isRound && (Best.Cells.Count > 1 || (pure!.Count == 1 && Contexts.Dimension > WhiteSpace.FullDimension));
    }

    private void TakeTableIfBetter(LabelView view)
    {
        if (HasTable && FineTable.IsBetter(Contexts, Best, view))
        {
            Best = Table();
        }
    }

    private bool Accepts(Candidate candidate, LabelView view)
    {
        bool isTooFine = IsTooFine(candidate.Cells, view);
        if (isTooFine && candidate.Cells.Count <= Contexts.PointOf.Length / SamplesPerValue)
        {
            _tooFine.Add(candidate);
        }

        return !isTooFine;
    }

    // Blobs that are too many to be states still show that the noise is round, if they are well filled and well apart. One
    // blob does so only if the search found no more.
    private Candidate? UnderOtherNoise(Blobs? round, LabelView view)
    {
        bool IsClear(Blobs blobs) =>
            (blobs.Count > 1 || _round.Value is not null)
            && blobs.Count <= Math.Max(1, Contexts.Count / SamplesPerValue)
            && blobs.Neighbours.All(nearest => nearest.Distance > 2 * blobs.Spread);
        if (round is not null && (Best.Cells.Count > 1 ? !round.MayBeSlices : IsClear(round)))
        {
            return Templates.AreCalledFor(round) ? PureTemplates(view) : null;
        }

        var islands = Islands.Of(Contexts.Centred);
        Candidate? templates = islands is { HoldNearlyAll: true } ? null : PureTemplates(view);
        return templates ?? (islands is null ? null : IfPure(islands, view));
    }

    // They may take in the strays among round blobs, but not join two blobs that are well filled.
    private Candidate? PureTemplates(LabelView view)
    {
        if (Templates.Of(Contexts, view) is not { } templates)
        {
            return null;
        }

        int wellFilled = Best.Cells.Of.CountBy(cell => cell).Count(cell => cell.Value > MostStrays);
        if (templates.Cells.Count < wellFilled || !AreFewer(templates.Cells))
        {
            return null;
        }

        var candidate = new Candidate(templates.Decoder(), templates.Cells, IsSeparated: true);
        return Accepts(candidate, view) ? candidate : null;
    }

    // A few distractors make islands too, of any size, so here the multiple is never the generous one.
    private Candidate? IfPure(Islands islands, LabelView view)
    {
        if (!AreFewer(islands.Blobs.Cells))
        {
            return null;
        }

        SizedBlobs sized = SizedBlobs.Of(islands.Blobs, islands.Radius).CloseUp();
        Cells cells = sized.Blobs.Cells;
        if (OutnumberStates(cells, view, BeyondBound))
        {
            return null;
        }

        List<float[]>[] directions = LabelDirections.UnderAnyNoise(cells.Residuals(Contexts.Centred), cells, view);
        return directions.All(cell => cell.Count == 0) ? Of(sized) : null;
    }

    private bool AreFewer(Cells cells) => Best.Cells.Count == 1 || cells.Count < Best.Cells.Count;

    private bool IsTooFine(Cells cells, LabelView view) =>
        OutnumberStates(cells, view, _bound is null ? WithoutBound : BeyondBound);

    // One-hot values have no distractor that could be left out, and share nothing by which a linear map could join them.
    private bool OutnumberStates(Cells cells, LabelView view, int multiple) =>
        cells.Count > (_bound ?? WithoutBound) + 1
        && !(Contexts.Repeats && Contexts.Count == Contexts.Varying)
        && cells.Count > multiple * new LabelTally(view, cells).StatesShown(view.LongestRun);

    private Candidate Table() =>
        new(
            new TabularDecoder<RealVector>(Contexts.Points),
            new([.. Enumerable.Range(1, Contexts.Count)], Contexts.Count + 1),
            true
        );

    private Candidate Single() => new(LinearDecoder.Constant(Contexts.Dimension), Cells.Single(Contexts.Count), true);

    private Candidate Of(SizedBlobs sized) => new(new BlobDecoder(Contexts, sized), sized.Blobs.Cells, true);
}
