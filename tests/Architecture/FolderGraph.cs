using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Frames.Tests.Architecture;

/// <summary>
/// Which folders of one project use which, as the compiler resolves its names. Only types and extension members are looked
/// up. Any other member is reached through one of those, so it adds no circle.
/// </summary>
internal sealed class FolderGraph
{
    /// <summary>The name under which all extension operators are listed.</summary>
    private const string AnyOperator = "operator";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>The runtime's assemblies and the tests' own, which include every project and its packages.</summary>
    private static readonly MetadataReference[] Assemblies = [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
        .Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path))];

    /// <summary>For each folder, one use of each other folder that it uses.</summary>
    private readonly ILookup<string, Use> uses;

    /// <param name="assembly">The name of the project's assembly, under which it sees the internals of others.</param>
    /// <param name="files">The project's code, with paths relative to its root folder.</param>
    public FolderGraph(string assembly, IEnumerable<(string Path, string Text)> files)
    {
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        var compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            Assemblies.Where(reference => Path.GetFileNameWithoutExtension(reference.Display) != assembly),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        ILookup<string, string> homes = trees
            .SelectMany(tree => DeclaredNames(tree).Select(name => (Name: name, Folder: FolderOf(tree.FilePath))))
            .Distinct()
            .ToLookup(declared => declared.Name, declared => declared.Folder);
        uses = trees.GroupBy(tree => FolderOf(tree.FilePath))
            .SelectMany(folder => FirstUses(folder, compilation, homes))
            .ToLookup(use => use.From);
    }

    /// <summary>Describes the shortest circle through each folder that is on one, with an example for every step.</summary>
    public IEnumerable<string> Circles() => uses
        .Select(folder => ShortestCircle(folder.Key))
        .Where(circle => circle is not null)
        .DistinctBy(circle => string.Join('\n', circle.Select(use => use.From).Order()))
        .Select(Describe);

    private static string Describe(Use[] circle)
    {
        string folders = string.Join(" → ", circle.Select(use => use.From).Append(circle[0].From));
        return folders + string.Concat(circle.Select(use => $"\n  {use.File}:{use.Line} uses {use.Type} in {use.To}"));
    }

    /// <summary>One use of each other folder. Resolving is slow, so names that cannot lead to a new one are skipped.</summary>
    private static IEnumerable<Use> FirstUses(
        IGrouping<string, SyntaxTree> folder, Compilation compilation, ILookup<string, string> homes)
    {
        HashSet<string> known = [folder.Key];
        foreach (SyntaxTree tree in folder)
        {
            SemanticModel model = compilation.GetSemanticModel(tree);
            foreach (SyntaxNode node in tree.GetRoot().DescendantNodes())
            {
                if (UsedName(node) is not string name || known.IsSupersetOf(homes[name]))
                    continue;
                foreach (Use use in Resolve(model, node))
                {
                    if (known.Add(use.To))
                        yield return use;
                }
            }
        }
    }

    private static IEnumerable<string> DeclaredNames(SyntaxTree tree) => tree.GetRoot()
        .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax)
        .Select(node => node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
            DelegateDeclarationSyntax type => type.Identifier.ValueText,
            MethodDeclarationSyntax method when IsExtension(method) => method.Identifier.ValueText,
            PropertyDeclarationSyntax { Parent: ExtensionBlockDeclarationSyntax } property => property.Identifier.ValueText,
            OperatorDeclarationSyntax { Parent: ExtensionBlockDeclarationSyntax } => AnyOperator,
            _ => null,
        })
        .Where(name => name is not null);

    private static bool IsExtension(MethodDeclarationSyntax method) =>
        method.Parent is ExtensionBlockDeclarationSyntax
        || method.ParameterList.Parameters.Any(parameter => parameter.Modifiers.Any(SyntaxKind.ThisKeyword));

    private static string UsedName(SyntaxNode node) => node switch
    {
        AttributeSyntax attribute => attribute.Name.GetLastToken().ValueText + nameof(Attribute),
        SimpleNameSyntax name => name.Identifier.ValueText,
        BinaryExpressionSyntax or PrefixUnaryExpressionSyntax or AssignmentExpressionSyntax => AnyOperator,

        // The parts of a partial type use each other.
        TypeDeclarationSyntax part when part.Modifiers.Any(SyntaxKind.PartialKeyword) => part.Identifier.ValueText,
        _ => null,
    };

    private static IEnumerable<Use> Resolve(SemanticModel model, SyntaxNode node)
    {
        ISymbol symbol = model.GetDeclaredSymbol(node);
        if (symbol is null)
        {
            SymbolInfo info = model.GetSymbolInfo(node);
            symbol = info.Symbol ?? info.CandidateSymbols.FirstOrDefault();
        }

        if (symbol is null or INamespaceSymbol)
            return [];
        int line = node.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
        return symbol.Locations.Where(location => location.IsInSource)
            .Select(location => new Use(node.SyntaxTree.FilePath, line, OutermostType(symbol), location.SourceTree.FilePath));
    }

    private static string OutermostType(ISymbol symbol) =>
        symbol.ContainingType is null ? symbol.Name : OutermostType(symbol.ContainingType);

    private static string FolderOf(string file) => file.Contains('/') ? file[..file.LastIndexOf('/')] : "(root)";

    /// <summary>A breadth-first search for a way back to the start. Null if there is none.</summary>
    private Use[] ShortestCircle(string start)
    {
        HashSet<string> reached = [];
        var paths = new Queue<Use[]>(uses[start].Select(use => new[] { use }));
        while (paths.TryDequeue(out Use[] path))
        {
            string end = path[^1].To;
            if (end == start)
                return path;
            if (!reached.Add(end))
                continue;
            foreach (Use next in uses[end])
                paths.Enqueue([.. path, next]);
        }

        return null;
    }

    /// <summary>A line that refers to a type, or to one of its members, and the file that declares it.</summary>
    private sealed record Use(string File, int Line, string Type, string DeclaringFile)
    {
        public string From => FolderOf(File);

        public string To => FolderOf(DeclaringFile);
    }
}
