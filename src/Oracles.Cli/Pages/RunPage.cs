using Oracles.Evaluation;
using Oracles.Gymnasium;

namespace Oracles.Cli;

/// <summary>report.html.</summary>
internal static class RunPage
{
    public static string Render(
        RunOptions options,
        string command,
        Summary summary,
        IReadOnlyList<LearnedStep> steps,
        CoverEvaluation? evaluation
    )
    {
        string body = Html.Table(summary.Rows().Select(row => new[] { row.Name, row.Value }));
        if (summary.Warnings.Length > 0)
        {
            body += Html.Section("Warnings", "The run cannot vouch for its cover.", Html.List(summary.Warnings));
        }

        if (evaluation is not null)
        {
            body += Html.Section(
                "Best against achieved",
                "Blue is how often the cover's best policy visits a hidden state; red on top is how much more any policy could. "
                    + "A row's height is probability 1. The largest standard error is "
                    + $"{evaluation.StandardErrors.Max(row => row.Max()):0.000}.",
                StepFigures.Visits(evaluation)
            );
        }

        if (summary.Reached is { } reached)
        {
            body += Html.Section(
                "States reached",
                "Each hidden state that the cover's policies for a step were seen to reach, and how often the best of them did "
                    + "in further episodes. A rare state may be missed, or have 0.",
                Html.Table(
                    reached.Steps.Select((states, index) => StatesRow(index + 1, reached.EpisodesPerPolicy[index], states)),
                    "step",
                    "episodes",
                    "states",
                    $"{reached.Key}: how often"
                )
            );
        }

        if (steps.Count > 0)
        {
            body += Html.Section(
                "What was learned",
                "A circle is a cluster of observations that are taken for one state, and has its own policy; its area is that "
                    + "policy's predicted chance to reach it. A line's weight is the chance of that move under the best "
                    + "actions. None of this uses hidden states.",
                StepFigures.Graph(steps)
            );
            body += Html.Section(
                "Where the episodes went",
                "Episodes and resets, shared among the steps by how much each batch added to their samples.",
                StepFigures.Spending(steps)
            );
        }

        body += Html.Section(
            "Repeat this run",
            "The seed decides the result, for any number of threads.",
            $"<pre>{Html.Text(command)}</pre>"
        );
        return Html.Page($"{options.Algorithm.ToUpperInvariant()} on {options.Environment}, horizon {options.Horizon}", body);
    }

    private static string[] StatesRow(int step, int episodes, IReadOnlyList<ReachedState> states) =>
        [
            $"{step}",
            $"{episodes:N0}",
            $"{states.Count}",
            string.Join(" · ", states.Select(state => $"{HiddenStates.Label(state)}: {state.Frequency:0.00}")),
        ];
}
