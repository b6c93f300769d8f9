using System.Text;
using System.Text.RegularExpressions;

namespace Oracles.Tests;

/// <summary>A JSON file as editors and people save it.</summary>
internal static partial class SavedForms
{
    private static readonly Dictionary<string, Func<string, byte[]>> Forms = new()
    {
        ["UTF-8 mark"] = text => Marked(Encoding.UTF8, text),
        ["UTF-16"] = text => Marked(Encoding.Unicode, text),
        ["UTF-16 big-endian"] = text => Marked(Encoding.BigEndianUnicode, text),
        ["UTF-16 unmarked"] = Encoding.Unicode.GetBytes,
        ["UTF-32"] = text => Marked(Encoding.UTF32, text),
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["comments"] = text =>
            Encoding.UTF8.GetBytes($"// café\n{text.Replace(",\n", ", /* note */\n", StringComparison.Ordinal)}\n// end"),
        ["trailing commas"] = text => Encoding.UTF8.GetBytes(Closer().Replace(text, ",$0")),
        ["capital keys"] = text => Encoding.UTF8.GetBytes(Key().Replace(text, key => key.Value.ToUpperInvariant())),
        ["exponents"] = text =>
            Encoding.UTF8.GetBytes(Number().Replace(text.Replace("0.001", "1e-3", StringComparison.Ordinal), "$0.0E+0")),
    };

    public static IEnumerable<string> Names => Forms.Keys;

    public static byte[] Of(string text, string form) => Forms[form](text);

    private static byte[] Marked(Encoding encoding, string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];

    [GeneratedRegex(@"[\]}]")]
    private static partial Regex Closer();

    [GeneratedRegex("\"\\w+\":")]
    private static partial Regex Key();

    [GeneratedRegex(@"(?<=[ \[])\d+(?=[,\]}])")]
    private static partial Regex Number();
}
