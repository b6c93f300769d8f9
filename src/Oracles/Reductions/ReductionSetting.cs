using static System.FormattableString;

namespace Oracles.Reductions;

/// <summary>How a reduction from regression to RL sizes its MDP and splits its samples.</summary>
public sealed record ReductionSetting
{
    private const int MostActions = 1_000_000;

    /// <summary>The paper's action grid, inner tolerances and sample split. It can be run only at loose tolerances.</summary>
    public static ReductionSetting Printed { get; } = new() { IsPrinted = true };

    /// <summary>The number of evenly spaced guesses from 0 to 1. The grid alone can cost an error of 1/(2(n − 1))².</summary>
    public int Actions { get; init; } = 11;

    /// <summary>
    /// The share of samples that OneRed and NoiselessOneRed keep from the explorer, to choose among its policies.
    /// </summary>
    public double HeldOut { get; init; } = 0.1;

    internal bool IsPrinted { get; private init; }

    internal IEnumerable<string> Faults()
    {
        if (Actions is < 2 or > MostActions)
        {
            yield return $"{nameof(Actions)} must be from 2 to {MostActions}, but is {Actions}.";
        }

        if (HeldOut is not (> 0 and < 1))
        {
            yield return Invariant($"{nameof(HeldOut)} must be strictly between 0 and 1, but is {HeldOut}.");
        }
    }

    /// <summary>
    /// What an explorer is asked for. The default asks for as much as the episodes can give, since their samples are already paid
    /// for, and an explorer stops once it has met its ε.
    /// </summary>
    internal OracleContext ForExplorer(OracleContext needed, int episodes) =>
        IsPrinted ? needed : needed with { Epsilon = Math.Min(needed.Epsilon, 2 / Math.Sqrt(episodes)) };

    /// <summary>The guesses. Departure: the printed grid stops at 1 − ε_A, and would never meet a label of 1.</summary>
    internal double[] Grid(double printedSpacing)
    {
        double intervals = IsPrinted ? Math.Ceiling((1 / printedSpacing) - 1e-9) : Actions - 1;
        return intervals < MostActions
            ?
            [
                .. Enumerable
                    .Range(0, (int)intervals + 1)
                    .Select(action =>
                        action == intervals ? 1
                        : IsPrinted ? action * printedSpacing
                        : action / intervals
                    ),
            ]
            : throw new ArgumentException(
                Invariant(
                    $"This tolerance needs a grid of {intervals + 1:G3} actions, above the limit of {MostActions}. Raise epsilon, or use the default setting."
                )
            );
    }
}
