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

    /// <summary>The warnings for a program to read. They are not read back.</summary>
    public IReadOnlyList<ExplorationWarning> Details { get; init; } = [];

    /// <summary>How a Python environment's episodes were run.</summary>
    public string? Method { get; init; }

    /// <summary>Those of the episodes that went to checking a Python environment's copies.</summary>
    public long CheckEpisodes { get; init; }

    public HiddenStates? Reached { get; init; }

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
        )
        {
            Details = result.WarningDetails,
        };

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
        )
        {
            Method = file.Optional("method")?.Text(),
            CheckEpisodes = file.Optional("checkEpisodes")?.Whole(0, long.MaxValue) ?? 0,
            Reached = file.Optional("hiddenStates") is { } states ? HiddenStates.Read(states) : null,
        };
    }

    public void Save(string path, CoverEvaluation? evaluation)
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
            ["warningDetails"] = new JsonArray([.. Details.Select(Describe)]),
            ["gapBound"] = GapBound,
        };
        if (evaluation is not null)
        {
            json["gap"] = evaluation.Gap;
            json["best"] = Table(evaluation.Best);
            json["achieved"] = Table(evaluation.Achieved);
            json["standardErrors"] = Table(evaluation.StandardErrors);
        }

        if (Method is not null)
        {
            (json["method"], json["checkEpisodes"]) = (Method, CheckEpisodes);
        }

        if (Reached is not null)
        {
            json["hiddenStates"] = Reached.ToJson();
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
            .. PythonRows(),
            ("warnings", Warnings.Length == 0 ? "none" : $"{Warnings.Length}"),
        ];

    private (string Name, string Value)[] PythonRows() =>
        Method is null
            ? []
            :
            [
                ("python", $"episodes {Method}"),
                ("checks", $"{CheckEpisodes:N0} of the episodes"),
                .. Reached?.Rows() ?? [("states", $"not judged: name them with {PythonOptions.HiddenStateFlag}")],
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
