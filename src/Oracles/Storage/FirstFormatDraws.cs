using Oracles.Sampling;

namespace Oracles.Storage;

/// <summary>
/// Turns the draws that release 1.0's default setting recorded into a batch. That format does not say which step a draw is for,
/// so that is worked out from each step's <see cref="FirstFormatOpening"/> and the order of the files. A draw that cannot be
/// placed for certain is counted as spent, and not used.
/// </summary>
internal sealed class FirstFormatDraws<T>(List<Trajectories<T>[]> files, RunIdentity run)
{
    private const int Relearning = 2;

    private readonly (int File, Trajectories<T> Draw)[] _draws =
    [
        .. files.SelectMany((file, index) => file.Select(draw => (index, draw))),
    ];

    // Draws without transitions were PCR's test observations and resets, and the checks of the last step.
    private int[] Moving =>
        field ??= [.. Enumerable.Range(0, _draws.Length).Where(index => _draws[index].Draw.Actions.Length > 0)];

    /// <summary>Null if the first draw is not this run's.</summary>
    public Batch<T>? ToBatch()
    {
        if (Moving.Length == 0 || new FirstFormatOpening(1, 0, 1).Matches(_draws[Moving[0]].Draw, run) == false)
        {
            return null;
        }

        int?[] steps = new int?[_draws.Length];
        if (run.ActionCount > 1)
        {
            PlaceLaterRounds(PlaceFirstRound(steps), steps);
        }

        return Batch<T>.Join(
            _draws.Select((each, index) => Convert(each.Draw, steps[index] ?? StepNearHorizon(each.Draw), AreResets(index)))
        );
    }

    // Every step had an opening, which began a file. The rest of that file was for the same step, or for the one before if that
    // was relearned; files up to the next opening were for the same step. Returns the last opening, if all were found.
    private int? PlaceFirstRound(int?[] steps)
    {
        FirstFormatOpening last = new(1, 0, 1);
        int opened = Moving[0];
        steps[opened] = 1;
        foreach (int index in Moving.Skip(1).TakeWhile(_ => last.Step < run.Horizon - 1))
        {
            if (_draws[index].File == _draws[opened].File)
            {
                continue;
            }

            FirstFormatOpening direct = new(1, last.Call + 1, last.Step + 1);
            FirstFormatOpening late = direct with { Call = direct.Call + Relearning };
            bool startsFile = _draws[Moving.Last(earlier => earlier < index)].File < _draws[index].File;
            (bool? isDirect, bool? isLate) = startsFile
                ? (direct.Matches(_draws[index].Draw, run), last.Step > 1 ? late.Matches(_draws[index].Draw, run) : false)
                : (false, false);
            if ((isDirect, isLate) is (false, false))
            {
                steps[index] = last.Step;
                continue;
            }

            // The last step's opening has no tail to show its seed, but no draw for an earlier step ends so soon.
            bool isLast = StepNearHorizon(_draws[index].Draw) == run.Horizon - 1;
            if (isDirect != true && isLate != true && !isLast)
            {
                return null;
            }

            bool? wasRelearned =
                isDirect == true || isLate == false ? false
                : isLate == true || isDirect == false ? true
                : null;
            foreach (int between in Moving.Where(other => other > opened && _draws[other].File == _draws[opened].File))
            {
                steps[between] = wasRelearned is bool relearned ? last.Step - (relearned ? 1 : 0) : null;
            }

            last = wasRelearned == true ? late : direct;
            opened = index;
            steps[index] = last.Step;
        }

        return last.Step == run.Horizon - 1 ? opened : null;
    }

    // These had only openings, for some of the steps. Only one that kept the transition before it could lead to relearning.
    private void PlaceLaterRounds(int? after, int?[] steps)
    {
        int round = 2;
        bool mayHaveRelearned = false;
        foreach (int index in Moving.Where(index => index > after))
        {
            Trajectories<T> draw = _draws[index].Draw;
            FirstFormatOpening[] places =
            [
                .. from later in new[] { round, round + 1 }
                from step in Enumerable.Range(1, run.Horizon - 1)
                where later > round || !mayHaveRelearned
                let place = new FirstFormatOpening(later, step - 1, step)
                where place.Matches(draw, run) == true
                select place,
            ];
            if (places is [var only])
            {
                steps[index] = only.Step;
                mayHaveRelearned = mayHaveRelearned && only.Round == round;
                round = only.Round;
            }

            // A draw that was not placed may have been the next round's first.
            if (FirstFormatOpening.TurnsAt(draw, run.ActionCount) == 1 && StepNearHorizon(draw) != run.Horizon - 1)
            {
                if (steps[index] is null)
                {
                    return;
                }

                mayHaveRelearned = true;
            }
        }
    }

    // A draw went on for two or four transitions from its step, so one or three mean that the horizon stopped it.
    private int? StepNearHorizon(Trajectories<T> draw) =>
        draw.Actions.Length == 1 ? run.Horizon - 1
        : run.ActionCount > 1
        && draw.Actions.Length - FirstFormatOpening.TurnsAt(draw, run.ActionCount) is (1 or 3) and int onward
            ? run.Horizon - onward
        : null;

    // PCR drew its test observations, then their resets, then episodes.
    private bool AreResets(int index) =>
        index > 0
        && index + 1 < _draws.Length
        && (_draws[index - 1].Draw.Actions, _draws[index].Draw.Actions, _draws[index + 1].Draw.Actions) is ([], [], [_, ..]);

    // The step of a draw's first observations, which is the one before its own if it kept the transition into that.
    private int? FirstStep(Trajectories<T> draw, int step)
    {
        int[] early =
        [
            .. Enumerable
                .Range(0, Math.Min(2, step))
                .Where(by =>
                    draw.Actions.Length - by == Math.Min(2, run.Horizon - step)
                    || draw.Actions.Length - by == Math.Min(4, run.Horizon - step)
                ),
        ];
        return step
            - (
                early is [int only] ? only
                : early.Length == 2 ? FirstFormatOpening.TurnsAt(draw, run.ActionCount)
                : null
            );
    }

    private Batch<T> Convert(Trajectories<T> draw, int? step, bool areResets)
    {
        int count = draw.Count;
        if (step is null || FirstStep(draw, step.Value) is not int first)
        {
            return new(areResets ? new(0, count, count) : new(count, 0, (long)count * draw.Actions.Length), []);
        }

        List<Visit<T>> visits =
        [
            .. draw.Observations[0]
                .Select(observation => new Visit<T>(first, observation, first == 1 ? Origins.Start : Origins.None)),
        ];
        for (int move = 0; move < draw.Actions.Length; move++)
        {
            for (int episode = 0; episode < count; episode++)
            {
                T next = draw.Observations[move + 1][episode];
                visits.Add(
                    new(
                        first + move + 1,
                        next,
                        (move * count) + episode,
                        draw.Actions[move][episode],
                        draw.Rewards[move][episode]
                    )
                );
            }
        }

        return new(new(count, 0, (long)count * (first + draw.Actions.Length - 1)), visits);
    }
}
