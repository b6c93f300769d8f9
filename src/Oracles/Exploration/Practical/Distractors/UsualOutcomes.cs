using MathNet.Numerics.Distributions;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Each pair's outcomes that are no flips of a background, and at least half as frequent as its commonest.</summary>
internal sealed class UsualOutcomes
{
    // The chance that a background takes one other value in a step. From 0.05 to 0.2 did as well on 260 runs under a few bits.
    private const double Flip = 0.1;

    // As [step][cell][action].
    private readonly int[][][][] _usual;

    /// <summary>Finds them in the transitions between cells, out of each step from 0.</summary>
    public UsualOutcomes(TransitionCounts[] counts)
    {
        int tried = counts.Sum(outOf => outOf.Tries.Count(tries => tries > 0));
        int[][][] Usual(TransitionCounts outOf) =>
            [.. outOf.Tries.Select((tries, pair) => UsualOf(outOf[pair].ToArray(), tries, tried)).Chunk(outOf.Actions)];
        _usual = Array.ConvertAll(counts, Usual);
    }

    /// <summary>Whether most pairs of some step have none.</summary>
    public bool AreSparse =>
        _usual
            .Skip(1)
            .Any(step => 2 * step.Sum(cell => cell.Count(outcomes => outcomes is [])) > step.Sum(cell => cell.Length));

    /// <summary>Those of all actions in a cell.</summary>
    public IEnumerable<int> From(int step, int cell) => _usual[step][cell].SelectMany(outcomes => outcomes);

    /// <summary>Whether the same actions from two cells of step 1 give routes that meet alike.</summary>
    public bool BehaveAlike(int first, int second)
    {
        HashSet<(int Own, int Twin)> matched = [(first, second)];
        foreach (int[][][] usual in _usual.Skip(1))
        {
            matched =
            [
                .. matched
                    .SelectMany(cells => usual[cells.Own].Zip(usual[cells.Twin]))
                    .Where(outcomes => outcomes is ([_], [_]))
                    .Select(outcomes => (outcomes.First[0], outcomes.Second[0])),
            ];
            if (
                matched.DistinctBy(cells => cells.Own).Count() < matched.Count
                || matched.DistinctBy(cells => cells.Twin).Count() < matched.Count
            )
            {
                return false;
            }
        }

        return true;
    }

    // One stray outcome would join two copies, so flips must be expected to give less than one in all the pairs.
    private static int[] UsualOf((int Next, int Count)[] outcomes, int tries, int pairs)
    {
        int most = outcomes.DefaultIfEmpty().Max(outcome => outcome.Count);
        bool IsUsual(int count) => 2 * count >= most && pairs * (1 - Binomial.CDF(Flip, tries, count - 1)) < 1;
        return [.. outcomes.Where(outcome => IsUsual(outcome.Count)).Select(outcome => outcome.Next)];
    }
}
