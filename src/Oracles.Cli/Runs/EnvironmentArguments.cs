using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Oracles.Cli;

/// <summary>Keyword arguments for a Python environment. Their keys are sorted, so that equal arguments are equal text.</summary>
internal sealed partial record EnvironmentArguments(string Json)
{
    public const string Flag = "--env-arg";

    private static readonly JsonDocumentOptions Strict = new() { AllowDuplicateProperties = false };

    /// <summary>Reads KEY=VALUE pairs; null if there are none.</summary>
    public static EnvironmentArguments? Parse(string[] pairs) =>
        Of(pairs.Select(ParsePair), cause => new ArgumentException($"{Flag} {cause}."));

    public static EnvironmentArguments? Read(JsonFile? place) =>
        place is not { } file ? null
        : file.IsObject ? Of(file.Element.EnumerateObject().Select(each => (each.Name, each.Value)), file.Fault)
        : throw file.Fault("must be an object, with a key for each keyword argument");

    public JsonObject ToJson() => JsonNode.Parse(Json)!.AsObject();

    /// <summary>The KEY=VALUE pairs that give these again.</summary>
    public IEnumerable<string> Pairs() => ToJson().Select(each => $"{each.Key}={each.Value?.ToJsonString() ?? "null"}");

    /// <summary>These, and those of the others that they do not replace.</summary>
    public EnvironmentArguments Over(EnvironmentArguments? others) =>
        Parse([.. Pairs().Concat(others?.Pairs() ?? []).DistinctBy(pair => pair.Split('=')[0])])!;

    public override string ToString() => string.Join(' ', Pairs());

    private static EnvironmentArguments? Of(IEnumerable<(string Key, JsonElement Value)> arguments, Func<string, Exception> fault)
    {
        var sorted = new SortedDictionary<string, JsonElement>(StringComparer.Ordinal);
        foreach ((string key, JsonElement value) in arguments)
        {
            if (key.Length == 0 || char.IsDigit(key[0]) || !key.All(letter => char.IsLetterOrDigit(letter) || letter == '_'))
            {
                throw fault($"has the key \"{key}\", which cannot be the name of a Python argument");
            }

            if (!sorted.TryAdd(key, value))
            {
                throw fault($"has the key \"{key}\" twice");
            }
        }

        try
        {
            return sorted.Count == 0 ? null : new(JsonSerializer.Serialize(sorted, Forms.Default.Arguments));
        }
        catch (JsonException)
        {
            throw fault("has a value that is not valid Unicode");
        }
    }

    private static (string Key, JsonElement Value) ParsePair(string pair)
    {
        if (pair.Split('=', 2) is not [string key, string value])
        {
            throw new ArgumentException($"{Flag} must be KEY=VALUE, but is \"{pair}\".");
        }

        // As text, False would count as true, and nothing would say so.
        if (value is "True" or "False" or "None")
        {
            string meant = value == "None" ? "null" : value.ToLowerInvariant();
            throw new ArgumentException(
                $"{Flag} {pair}: values are JSON, so write {key}={meant}, or {key}='\"{value}\"' for text."
            );
        }

        try
        {
            return (key, JsonElement.Parse(value, Strict));
        }
        catch (JsonException)
        {
            return (key, JsonSerializer.SerializeToElement(value, Forms.Default.String));
        }
    }

    // A native build has no reflection to find them by.
    [JsonSerializable(typeof(SortedDictionary<string, JsonElement>), TypeInfoPropertyName = "Arguments")]
    private sealed partial class Forms : JsonSerializerContext;
}
