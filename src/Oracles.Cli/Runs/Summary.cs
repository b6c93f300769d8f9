using System.Text.Json;
using System.Text.Json.Nodes;
using Oracles.Evaluation;

namespace Oracles.Cli;

/// <summary>The figures of summary.json that the tool reads back.</summary>
internal sealed record Summary(
    long Episodes,
    long Resets,
    long Steps,
    double ExploreSeconds,
    int[] CoverSizes,
    string[] Warnings,
    double? Gap,
    double? GapBound
)
{
    private const string Format = "oracles.summary/1";

    public static Summary Of(ExplorationResult<RealVector> result, double seconds, CoverEvaluation? evaluation) =>
        new(
            result.Cost.Queries,
            result.Cost.Resets,
            result.Cost.Steps,
            seconds,
            [.. Enumerable.Range(1, result.Cover.Horizon).Select(step => result.Cover[step].Count)],
            [.. result.Warnings],
            evaluation?.Gap,
            result.GapBound
        );

    public static Summary Load(string path)
    {
        JsonFile file = JsonFile.Load(path);
        file.Required("format").Choice(Format);
        long Count(string key) => file.Required(key).Whole(0, long.MaxValue);
        return new(
            Count("episodes"),
            Count("resets"),
            Count("steps"),
            file.Required("exploreSeconds").Number(),
            [.. file.Required("coverSizes").Numbers().Select(size => (int)size)],
            [.. file.Required("warnings").Items().Select(warning => warning.Text())],
            file.Optional("gap")?.Number(),
            file.Optional("gapBound")?.Number()
        );
    }

    public void Save(string path, IEnumerable<ExplorationWarning> details, CoverEvaluation? evaluation)
    {
        static JsonArray Table(IReadOnlyList<IReadOnlyList<double>> rows) =>
            new([.. rows.Select(row => new JsonArray([.. row.Select(value => (JsonNode)value)]))]);

        var json = new JsonObject
        {
            ["format"] = Format,
            ["episodes"] = Episodes,
            ["resets"] = Resets,
            ["steps"] = Steps,
            ["exploreSeconds"] = ExploreSeconds,
            ["coverSizes"] = new JsonArray([.. CoverSizes.Select(size => (JsonNode)size)]),
            ["warnings"] = new JsonArray([.. Warnings.Select(warning => (JsonNode)warning)]),
            ["warningDetails"] = new JsonArray([.. details.Select(Describe)]),
            ["gapBound"] = GapBound,
        };
        if (evaluation is not null)
        {
            (json["gap"], json["best"]) = (evaluation.Gap, Table(evaluation.Best));
            (json["achieved"], json["standardErrors"]) = (Table(evaluation.Achieved), Table(evaluation.StandardErrors));
        }

        RunFolder.WriteJson(path, json);
    }

    public (string Name, string Value)[] Rows() =>
        [
            ("gap", Gap is double gap ? $"{gap:0.000}" : "unknown: the hidden model is not known"),
            ("gap bound", GapBound is double bound ? $"{Math.Ceiling(bound * 1000) / 1000:0.000}" : "not recorded"),
            ("episodes", Resets == 0 ? $"{Episodes:N0}" : $"{Episodes:N0}, of which {Resets:N0} resets"),
            ("steps", $"{Steps:N0}"),
            ("exploration", $"{ExploreSeconds:0.00} s"),
            ("policies", $"{CoverSizes.Sum():N0} over {CoverSizes.Length} steps, at most {CoverSizes.Max()} for one"),
            ("warnings", Warnings.Length == 0 ? "none" : $"{Warnings.Length}"),
        ];

    private static JsonObject Describe(ExplorationWarning warning) =>
        new()
        {
            ["kind"] = JsonNamingPolicy.CamelCase.ConvertName($"{warning.Kind}"),
            ["step"] = warning.Step,
            ["figure"] = warning.Figure,
            ["message"] = warning.Message,
        };
}
