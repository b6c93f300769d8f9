using System.Text.Json;
using System.Text.Json.Nodes;
using Oracles.Gymnasium;

namespace Oracles.Cli;

/// <summary>The states that a finished cover reached in a Python environment, on fresh episodes.</summary>
/// <param name="Key">What named them.</param>
/// <param name="Episodes">All that were played for it.</param>
/// <param name="EpisodesPerPolicy">For each step, those that a frequency rests on.</param>
/// <param name="Steps">The states of step 1, step 2 and so on.</param>
internal sealed record HiddenStates(string Key, long Episodes, int[] EpisodesPerPolicy, IReadOnlyList<ReachedState>[] Steps)
{
    // Shared evenly among the steps: seconds of play for a small environment, and never a standard error above 0.1.
    private const int AimedEpisodes = 10_000;
    private const int LeastPerPolicy = 25;
    private const int MostPerPolicy = 1000;

    private const int MostListed = 24;
    private const int MostLetters = 40;

    /// <summary>Has a wrong key refused before the exploration and not after it. Returns the episodes that this took.</summary>
    public static long CheckKey(GymnasiumEnvironment environment, string key, OracleContext context)
    {
        long before = environment.ServedCost.Queries;
        environment.FindReachedStates(
            [Policy.Uniform<RealVector>(environment.ActionCount)],
            Math.Min(2, environment.Horizon),
            key,
            episodes: 1,
            context
        );
        return environment.ServedCost.Queries - before;
    }

    public static HiddenStates Of(
        PolicyCover<RealVector> cover,
        GymnasiumEnvironment environment,
        string key,
        OracleContext context
    )
    {
        int[] steps = [.. Enumerable.Range(1, cover.Horizon)];
        int[] each = Array.ConvertAll(steps, step =>
            Math.Clamp(AimedEpisodes / cover.Horizon / Math.Max(1, cover[step].Count), LeastPerPolicy, MostPerPolicy)
        );
        long before = environment.TotalCost.Queries;
        IReadOnlyList<ReachedState>[] reached = Array.ConvertAll(steps, step =>
            environment.FindReachedStates(cover[step], step, key, each[step - 1], context.Split("step", step))
        );
        return new(key, environment.TotalCost.Queries - before, each, reached);
    }

    public static HiddenStates Read(JsonFile file) =>
        new(
            file.Required("key").Text(),
            file.Required("episodes").Whole(0, long.MaxValue),
            [.. file.Required("episodesPerPolicy").Items().Select(count => (int)count.Whole(1, int.MaxValue))],
            [.. file.Required("steps").Items().Select(step => Array.ConvertAll(step.Items(), ReadState))]
        );

    public static string Label(ReachedState state) => state.HasEnded ? $"{state.Name} (ended)" : state.Name;

    public JsonObject ToJson() =>
        new()
        {
            ["key"] = Key,
            ["episodes"] = Episodes,
            ["episodesPerPolicy"] = new JsonArray([.. EpisodesPerPolicy.Select(count => (JsonNode)count)]),
            ["steps"] = new JsonArray([.. Steps.Select(states => new JsonArray([.. states.Select(Describe)]))]),
        };

    public (string Name, string Value)[] Rows()
    {
        IReadOnlyList<ReachedState> last = Steps[^1];
        string more = last.Count > MostListed ? $", and {last.Count - MostListed} more" : "";
        return
        [
            ("judged", $"by {OneShortLine(Key)}, on {Episodes:N0} more episodes"),
            ("states", $"{string.Join(' ', Steps.Select(states => states.Count))} seen, step by step"),
            ("last step", string.Join(", ", last.Take(MostListed).Select(Listed)) + more),
        ];
    }

    private static string Listed(ReachedState state) => $"{OneShortLine(Label(state))}: {state.Frequency:0.00}";

    private static string OneShortLine(string text) =>
        string.Concat(text.Take(MostLetters).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > MostLetters ? "…" : "");

    // Policies are numbered from 1 in all that the tool writes.
    private static JsonObject Describe(ReachedState state) =>
        new()
        {
            ["state"] = state.Name,
            ["ended"] = state.HasEnded,
            ["policy"] = state.Policy + 1,
            ["frequency"] = state.Frequency,
        };

    private static ReachedState ReadState(JsonFile state) =>
        new(
            state.Required("state").Text(),
            state.Required("ended").Element.ValueKind == JsonValueKind.True,
            (int)state.Required("policy").Whole(1, int.MaxValue) - 1,
            state.Required("frequency").Number()
        );
}
