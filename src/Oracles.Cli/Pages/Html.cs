using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace Oracles.Cli;

/// <summary>The frame of a self-contained page. Every name and message goes through <see cref="Text"/>.</summary>
internal static class Html
{
    public const string Blue = "#2563a8";
    public const string Red = "#d1432f";
    public const string Grey = "#505a68";
    public const string Ink = "#1c2430";
    public const string Pale = "#f2f4f7";

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Table(IEnumerable<string[]> rows, params string[] head) =>
        $"<table>{Row("th", head)}{string.Concat(rows.Select(row => Row("td", row)))}</table>";

    public static string List(IEnumerable<string> items) =>
        $"<ul class=\"warn\">{string.Concat(items.Select(item => $"<li>{Text(item)}</li>"))}</ul>";

    public static string Section(string title, string caption, string body) =>
        $"<h2>{Text(title)}</h2>\n<p>{Text(caption)}</p>\n{body}\n";

    /// <summary>A file that is built into the tool.</summary>
    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);

        // A browser hashes a script after it has done the same.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>The page may run the one script, and no other, and may fetch nothing.</summary>
    public static string Page(string title, string body, string? script = null) =>
        $$"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'{{Permit(script)}}">
            <title>{{Text(title)}}</title>
            <style>
            body { font: 15px/1.45 system-ui, sans-serif; color: {{Ink}}; background: #fff; }
            body { max-width: 960px; margin: 2em auto; padding: 0 1em; }
            h1 { font-size: 1.5em; } h2 { font-size: 1.15em; margin: 1.8em 0 0; }
            p { margin: .3em 0 .8em; color: {{Grey}}; }
            table { border-collapse: collapse; } td, th { text-align: left; vertical-align: top; padding: .15em 1.5em .15em 0; }
            pre { background: {{Pale}}; padding: .8em; white-space: pre-wrap; }
            .warn { background: #fdf1ee; border-left: 4px solid {{Red}}; padding: .6em 2em; }
            h1, h2, pre, li, td:last-child, th:last-child { overflow-wrap: anywhere; }
            .scroll { max-height: 28em; overflow-y: auto; }
            svg { display: block; max-width: 100%; height: auto; }
            </style></head><body>
            <h1>{{Text(title)}}</h1>
            {{body}}{{(script is null ? "" : $"<script>{script}</script>")}}</body></html>

            """;

    private static string Permit(string? script) =>
        script is null
            ? ""
            : $"; img-src data:; script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    private static string Row(string tag, string[] cells) =>
        cells.Length == 0 ? "" : $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Text(cell)}</{tag}>"))}</tr>\n";
}
