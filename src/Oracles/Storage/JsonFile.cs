using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Oracles;

/// <summary>
/// A place in a JSON file that a person saved: any Unicode encoding, with comments, trailing commas and keys in any
/// letter case. Every fault becomes an <see cref="InvalidDataException"/> that names the file, the place and the cause.
/// </summary>
internal readonly struct JsonFile(JsonElement element, string file, string place)
{
    public const int MostBytes = 64 << 20;
    public const int MostDepth = 16;

    public JsonElement Element => element;

    public bool IsList => element.ValueKind == JsonValueKind.Array;

    public bool IsText => element.ValueKind == JsonValueKind.String;

    public bool IsObject => element.ValueKind == JsonValueKind.Object;

    public static JsonFile Load(string path)
    {
        using FileStream stream = Directory.Exists(path)
            ? throw new InvalidDataException($"{path}: this is a folder, not a file.")
            : File.OpenRead(path);
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = stream.Read(buffer)) > 0;)
        {
            if (bytes.Length + read > MostBytes || (stream.CanSeek && stream.Length > MostBytes))
            {
                throw new InvalidDataException($"{path}: the file is larger than the limit of {MostBytes >> 20} MB.");
            }

            bytes.Write(buffer, 0, read);
        }

        return Parse(Decode(bytes.ToArray(), path), path);
    }

    private static JsonFile Parse(string text, string file)
    {
        // Editors leave these behind: a second byte-order mark, a DOS end-of-file mark, padding.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        try
        {
            var options = new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = MostDepth,
            };
            return string.IsNullOrWhiteSpace(text)
                ? throw new InvalidDataException($"{file}: the file is empty.")
                : new(JsonElement.Parse(text, options), file, "");
        }
        catch (JsonException exception)
        {
            string cause = exception.Message.Split(" LineNumber:")[0];
            throw new InvalidDataException(
                $"{file}: line {exception.LineNumber + 1}, column {exception.BytePositionInLine + 1}: not valid JSON. {cause}{Hint(text, exception)}",
                exception
            );
        }
    }

    public InvalidDataException Fault(string cause) => new($"{file}: {(place.Length == 0 ? "the file" : place)} {cause}.");

    /// <summary>Checks that this is an object with no other keys than these, and none twice.</summary>
    public JsonFile Keys(params string[] allowed)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (JsonProperty property in Expect(JsonValueKind.Object, "an object").EnumerateObject())
        {
            if (!allowed.Contains(property.Name, StringComparer.OrdinalIgnoreCase))
            {
                throw Fault($"has the unknown key \"{property.Name}\"; the keys are {string.Join(", ", allowed)}");
            }

            if (!seen.Add(property.Name))
            {
                throw Fault($"has the key \"{property.Name}\" twice");
            }
        }

        return this;
    }

    /// <summary>The value of a key; null where it is missing or null.</summary>
    public JsonFile? Optional(string key)
    {
        foreach (JsonProperty property in Expect(JsonValueKind.Object, "an object").EnumerateObject())
        {
            if (property.Name.Equals(key, StringComparison.OrdinalIgnoreCase) && property.Value.ValueKind != JsonValueKind.Null)
            {
                return new(property.Value, file, place.Length == 0 ? key : $"{place}.{key}");
            }
        }

        return null;
    }

    public JsonFile Required(string key) => Optional(key) ?? throw Fault($"lacks the key \"{key}\"");

    public JsonFile[] Items()
    {
        string name = file;
        string parent = place;
        return
        [
            .. Expect(JsonValueKind.Array, "a list")
                .EnumerateArray()
                .Select((item, index) => new JsonFile(item, name, $"{parent}[{index}]")),
        ];
    }

    /// <summary>How many lists deep the first value lies.</summary>
    public int Depth()
    {
        int depth = 0;
        for (
            JsonElement inner = element;
            inner.ValueKind == JsonValueKind.Array;
            inner = inner.GetArrayLength() > 0 ? inner[0] : default
        )
        {
            depth++;
        }

        return depth;
    }

    public string Text()
    {
        try
        {
            return Expect(JsonValueKind.String, "text in quotes").GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Fault("is not valid Unicode");
        }
    }

    public double Number() =>
        Expect(JsonValueKind.Number, "a number").TryGetDouble(out double value) && double.IsFinite(value)
            ? value
            : throw Fault($"is {Shown()}, which is too large");

    public double[] Numbers() =>
        IsList
        && element
            .EnumerateArray()
            .All(item => item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out double value) && double.IsFinite(value))
            ? [.. element.EnumerateArray().Select(item => item.GetDouble())]
            : [.. Items().Select(item => item.Number())];

    /// <summary>A whole number, which may be written as 1e3 or 4.0.</summary>
    public long Whole(long least, long most) =>
        Expect(JsonValueKind.Number, "a number").TryGetDecimal(out decimal value)
        && decimal.IsInteger(value)
        && value >= least
        && value <= most
            ? (long)value
            : throw Fault(
                string.Create(CultureInfo.InvariantCulture, $"must be a whole number from {least} to {most}, but is {Shown()}")
            );

    /// <summary>One of some words, in any letter case.</summary>
    public string Choice(params string[] words)
    {
        string text = Text().Trim();
        return words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Fault($"must be {string.Join(" or ", words)}, but is {Shown()}");
    }

    private static string Decode(byte[] bytes, string path)
    {
        // JSON starts with an ASCII character, so its zero bytes give the encoding away even without a mark.
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, ..] => new UTF32Encoding(true, false, true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(false, false, true),
            [0xFE, 0xFF, ..] or [0, ..] => new UnicodeEncoding(true, false, true),
            _ => new UTF8Encoding(false, true),
        };
        try
        {
            return encoding.GetString(bytes);
        }
        catch (DecoderFallbackException exception)
        {
            throw new InvalidDataException(
                $"{path}: byte {exception.Index} is not valid {encoding.WebName}; save the file as UTF-8.",
                exception
            );
        }
    }

    private static string Hint(string text, JsonException exception) =>
        text.Split('\n').ElementAtOrDefault((int)(exception.LineNumber ?? 0)) switch
        {
            string line when line.AsSpan().ContainsAny("“”‘’") => " The line has curly quotes; use straight ones.",
            string line when line.AsSpan().ContainsAny("\u00A0\u202F\u200B\u2212") =>
                " The line has a special space or minus sign; use plain ones.",
            _ => "",
        };

    private JsonElement Expect(JsonValueKind kind, string what) =>
        element.ValueKind == kind ? element : throw Fault($"must be {what}, but is {Shown()}");

    private string Shown() =>
        element.GetRawText().ReplaceLineEndings(" ") is var text && text.Length > 40 ? text[..40] + "…" : text;
}
