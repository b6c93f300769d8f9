using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The count, sum and sum of squares of some labels.</summary>
internal readonly record struct LabelSummary(int Count, double Sum, double Squares)
{
    public double Mean => Sum / Count;

    /// <summary>The sum of squared deviations from the mean.</summary>
    public double Spread => Count == 0 ? 0 : Squares - (Sum * Sum / Count);

    public bool Varies => Spread > 1e-9 * Squares;

    public static LabelSummary operator +(LabelSummary left, LabelSummary right) =>
        new(left.Count + right.Count, left.Sum + right.Sum, left.Squares + right.Squares);
}

/// <summary>The labels summarised by cell, for each output and stratum, with the χ² tests that compare cells.</summary>
internal sealed class LabelTally
{
    private readonly LabelSummary[] _entries;
    private readonly int[] _sizes;
    private readonly int _cells;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LabelTally(LabelView view, Cells cells)
    {
        (LabelSet labels, int[] pointOf, int[] stratumOf, int strata) = view;
        _cells = cells.Count;
        Rows = labels.Outputs * strata;
        _entries = new LabelSummary[Rows * _cells];
        _sizes = new int[_cells];
        Array.ForEach(cells.Of, cell => _sizes[cell]++);
        int[] counts = new int[strata * _cells];
        int[] cellOf = cells.Of;
        for (int output = 0; output < labels.Outputs; output++)
        {
            if (output == 0 || labels.RunOf[output] != labels.RunOf[output - 1])
            {
                Array.Clear(counts);
                Range run = labels.Runs[labels.RunOf[output]];
                for (int sample = run.Start.Value; sample < run.End.Value; sample++)
                {
                    counts[(stratumOf[sample] * _cells) + cellOf[pointOf[sample]]]++;
                }
            }

            Span<LabelSummary> entries = _entries.AsSpan(output * counts.Length, counts.Length);
            for (int slot = 0; slot < counts.Length; slot++)
            {
                entries[slot] = new(counts[slot], 0, 0);
            }

            foreach ((int sample, double value) in labels.Nonzero[output])
            {
                entries[(stratumOf[sample] * _cells) + cellOf[pointOf[sample]]] += new LabelSummary(0, value, value * value);
            }
        }
    }

    /// <summary>One for each output and stratum.</summary>
    public int Rows { get; }

    public LabelSummary this[int row, int cell] => _entries[(row * _cells) + cell];

    /// <summary>How much of the labels the cells explain beyond chance: χ² less its mean and some deviations.</summary>
    /// <param name="cells">Counts only the first cells; null is all of them.</param>
    /// <param name="deviations">How many.</param>
    public double Evidence(int? cells = null, double deviations = 2)
    {
        (double statistic, int freedom) = Compare([.. Enumerable.Range(0, cells ?? _cells)]);
        return statistic - freedom - (deviations * Math.Sqrt(2.0 * freedom));
    }

    /// <summary>
    /// One more than the sum of squared canonical correlations between cells and labels: about how many states the labels
    /// tell apart.
    /// </summary>
    public double StatesShown(int points)
    {
        (double statistic, int freedom) = Compare([.. Enumerable.Range(0, _cells)]);
        return 1 + (Math.Max(0, statistic - freedom) / points);
    }

    /// <summary>
    /// By how many deviations two labels of one cell agree more than two of its union do. A χ² test would not do: labels that keep
    /// to the larger cells make that fall.
    /// </summary>
    /// <param name="unions">Sets of cells.</param>
    public double AgreementWithin(IEnumerable<int[]> unions)
    {
        double sum = 0;
        int tests = 0;
        foreach ((int[] cells, int row) in unions.SelectMany(_ => Enumerable.Range(0, Rows), (cells, row) => (cells, row)))
        {
            LabelSummary all = cells.Aggregate(default(LabelSummary), (total, cell) => total + this[row, cell]);
            if (!all.Varies)
            {
                continue;
            }

            double products = 0;
            double pairs = 0;
            foreach (int cell in cells)
            {
                // Σ (yᵢ − ȳ)(yⱼ − ȳ) over the cell's pairs.
                if (this[row, cell] is { Count: > 1 } own)
                {
                    double ownPairs = own.Count * (own.Count - 1.0);
                    products = products + (ownPairs * Math.Pow(own.Mean - all.Mean, 2)) - own.Spread;
                    pairs += ownPairs;
                }
            }

            if (pairs > 0)
            {
                sum += ((products * (all.Count - 1) / all.Spread) + (pairs / all.Count)) / Math.Sqrt(2 * pairs);
                tests++;
            }
        }

        return sum / Math.Sqrt(Math.Max(1, tests));
    }

    /// <summary>By how many deviations the labels of two cells differ, beyond a χ² distance that is allowed.</summary>
    public double Difference(int first, int second, double allowed = 0)
    {
        (double statistic, int freedom) = Compare([first, second]);
        double pairs = (double)_sizes[first] * _sizes[second] / Math.Max(1, _sizes[first] + _sizes[second]);
        return Statistics.ChiSquareScore(Math.Max(0, statistic - (allowed * pairs)), freedom);
    }

    public void Merge(int into, int from)
    {
        _sizes[into] += _sizes[from];
        _sizes[from] = 0;
        for (int row = 0; row < Rows; row++)
        {
            _entries[(row * _cells) + into] += this[row, from];
            _entries[(row * _cells) + from] = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Statistic, int Freedom) Compare(ReadOnlySpan<int> cells)
    {
        double statistic = 0;
        int freedom = 0;
        for (int row = 0; row < Rows; row++)
        {
            LabelSummary all = default;
            double within = 0;
            int occupied = 0;
            foreach (int cell in cells)
            {
                LabelSummary labels = this[row, cell];
                all += labels;
                within += labels.Spread;
                occupied += Math.Sign(labels.Count);
            }

            if (all.Varies)
            {
                statistic += (all.Count - 1) * Math.Max(0, 1 - (within / all.Spread));
                freedom += occupied - 1;
            }
        }

        return (statistic, freedom);
    }
}
