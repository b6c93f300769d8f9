using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>What an episode does in each cluster. The arrays are laid out as <see cref="GainPlanner.Actions"/> is.</summary>
/// <param name="Actions">Its action.</param>
/// <param name="Keeps">Whether that transition is wanted.</param>
/// <param name="KeepsLater">Whether that or a later one may be, by the counts. If not, the episode may stop.</param>
/// <param name="FirstKept">The first step at which it is likely to try a wanted pair.</param>
/// <param name="LastStep">The step at which it stops in any case.</param>
internal sealed record Course(int[] Actions, bool[] Keeps, bool[] KeepsLater, int FirstKept, int LastStep)
{
    /// <summary>The course of a plan, given the pairs that are wanted, as <c>[step][pair]</c>.</summary>
    public static Course Of(GainPlanner plan, TransitionTable[] model, bool[][] wanted, int firstKept, int lastStep)
    {
        bool[] keeps = new bool[plan.Actions.Length];
        bool[] later = new bool[plan.Actions.Length];
        int[] offsets = plan.Offsets;
        for (int step = lastStep - 1; step >= 0; step--)
        {
            TransitionTable table = model[step];
            for (int index = offsets[step], first = 0; index < offsets[step + 1]; index++, first += table.Actions)
            {
                int pair = first + plan.Actions[index];
                keeps[index] = wanted[step][pair];
                later[index] = keeps[index] || table.Starts[pair] == table.Starts[pair + 1];
                for (int outcome = table.Starts[pair]; outcome < table.Starts[pair + 1] && step + 1 < lastStep; outcome++)
                {
                    later[index] |= later[offsets[step + 1] + table.Next[outcome]];
                }
            }
        }

        return new([.. plan.Actions], keeps, later, firstKept, lastStep);
    }

    /// <summary>The same actions, with every transition wanted.</summary>
    public Course KeepingAll()
    {
        bool[] all = Array.ConvertAll(Keeps, _ => true);
        return this with { Keeps = all, KeepsLater = all, FirstKept = 0 };
    }
}
