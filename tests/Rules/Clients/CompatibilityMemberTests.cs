using System.ComponentModel;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using CsCheck;
using Plm.Access.V1;
using Plm.Change.V1;
using Plm.Client;
using Plm.Platform.Versions;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;
using Plm.Workflow.Templates;

namespace Plm.Tests.Clients;

/// <summary>
/// The members in protos/Compatibility are copies, kept for programs that were written against release 0.1.0. That this
/// file compiles shows that they and their owners can be imported together.
/// </summary>
public sealed class CompatibilityMemberTests
{
    private static readonly string[] Texts = ["", " ", "a", "A ", "b"];

    private static readonly Gen<string> Text = Gen.Int[0, Texts.Length - 1].Select(index => Texts[index]);

    private static readonly Gen<Disposition[]> Stock = Gen.Enum<Disposition>().Array[3];

    private static readonly Gen<EffectivityStamp> Ranges =
        from kind in Gen.Enum<EffectivityKind>()
        from contextId in Gen.Int[0, 1]
        from keys in Gen.Select(Text, Text, (start, end) => new KeyRange { Start = start, End = end }).List[0, 2]
        select new EffectivityStamp { Kind = kind, ContextId = contextId, Ranges = "1-", Keys = { keys } };

    private static readonly Gen<ObjectVersion> Version =
        from numbers in Gen.Int[0, 2].Array[5]
        from texts in Text.Array[4]
        from flags in Gen.Bool.Array[5]
        select new ObjectVersion
        {
            Id = numbers[0],
            MasterId = numbers[1],
            RevisionOrder = numbers[2],
            OneOffOf = numbers[3],
            UpstreamId = numbers[4],
            Number = texts[0],
            Revision = texts[1],
            View = texts[2],
            Sandbox = texts[3],
            Terminal = flags[0],
            TypePath = { flags[1] ? "change-item" : "part" },
            Lifecycle = new() { State = "open", Frozen = flags[2], Sealed = flags[3], AtGate = flags[4] },
        };

    private static readonly Gen<ObjectRef> Reference =
        from key in Gen.OneOf(
            Gen.Long[0, 2].Select(ObjectRef.ToVersion),
            Gen.Long[0, 2].Select(ObjectRef.ToMaster),
            Text.Select(number => new ObjectRef { Number = number }))
        from texts in Text.Array[3]
        select new ObjectRef(key) { Revision = texts[0], View = texts[1], Sandbox = texts[2] };

    public static TheoryData<string> OurAssemblies =>
    [
        "plm", "Plm.Client", "Plm.Platform", "Plm.Gateway", "Plm.Standalone", "Plm.Rigs", "Plm.Access",
        "Plm.Effectivity", "Plm.Lifecycle", "Plm.Workflow", "Plm.Change", "Plm.Versioning",
    ];

    [Theory, MemberData(nameof(OurAssemblies))]
    public void None_of_our_own_code_uses_one(string assembly) => Assert.Empty(UsedBy(Assembly.Load(assembly)));

    [Fact]
    public void These_tests_use_every_one() =>
        Assert.Equal(Kept().Order(), UsedBy(typeof(CompatibilityMemberTests).Assembly).Order());

    [Fact]
    public void The_lists_of_names_are_their_owners()
    {
        Assert.Equal(VersionRules.IndicatorNames, ObjectVersion.IndicatorNames);
        Assert.Equal(BuiltInNames.VersionEvents, EventCatalog.AboutVersions);
        Assert.Equal(BuiltInNames.Actions, EventCatalog.Actions);
    }

    [Theory, InlineData("/personal/ann"), InlineData("/Personal/ann"), InlineData("/personal"), InlineData("/products")]
    public void Personal_domains_are_where_the_platform_has_them(string path)
    {
        Assert.Equal(PersonalCabinets.DomainOf("ann"), PersonalDomains.Of("ann"));
        Assert.Equal(PersonalCabinets.HasDomain(path), PersonalDomains.Contains(path));
    }

    [Fact]
    public void The_rules_of_versions_are_the_platforms() =>
        Check(Gen.Select(Version, Version), drawn =>
        {
            var (one, other) = drawn;
            Assert.Equal(one.IsChangeItem(), one.IsChangeItem);
            Assert.Equal(one.IsEarlierThan(other), one.Precedes(other));
            Assert.Equal(one.Lifecycle.NeedsRevising(), one.Lifecycle.NeedsRevising);
            Assert.Equal(one.Lifecycle.Standing(), one.Lifecycle.Standing);
            Assert.Equal(NameKey.Of(one.Number), VersionIndex.KeyOf(one.Number));
            Assert.Equal(NameKey.Of(one.Number, one.Sandbox), VersionIndex.KeyOf(one.Number, one.Sandbox));
        });

    [Fact]
    public void The_rules_of_ranges_are_the_platforms() =>
        Check(Gen.Select(Ranges, Ranges, Text), drawn =>
        {
            var (one, other, key) = drawn;
            Assert.Equal(one.SharesScopeWith(other), one.HasScopeOf(other));
            Assert.Equal(one.Includes(key), one.Covers(key));
        });

    [Fact]
    public void A_reference_finds_what_it_finds_in_the_platform() =>
        Check(Gen.Select(Version.List[0, 12], Reference), drawn =>
        {
            var (versions, reference) = drawn;
            var lookup = new VersionLookup(versions);
            var index = new VersionIndex(versions);
            Assert.Equal(lookup.Fitting(reference), index.Fitting(reference));
            Assert.Same(lookup.Find(reference), index.Find(reference));
        });

    [Fact]
    public void Rows_are_worded_as_their_owners_word_them() =>
        Check(Gen.Select(Gen.Bool.Array[6], Text.Array[0, 2], Text, Gen.Int[0, 1]), drawn =>
        {
            var (flags, texts, reason, iteration) = drawn;
            var total = new Total { Revision = "B", Iteration = iteration, Unresolved = flags[0] };
            var row = new BomRow
            {
                Revision = "B",
                Iteration = iteration,
                NotFitted = flags[0],
                Restricted = flags[1],
                Unresolved = flags[2],
                WorkingCopy = flags[3],
                InSandbox = flags[4],
                OutOfDate = flags[5],
                Indicators = { VersionRules.IndicatorNames.Skip(texts.Length * 2) },
                Reason = reason,
                Substitutes = { texts },
                DependsOn = { texts },
            };
            Assert.Equal(total.IterationLabel(), total.IterationLabel);
            Assert.Equal(row.IterationLabel(), row.IterationLabel);
            Assert.Equal(row.Remark(), row.Remark);
        });

    [Fact]
    public void Differences_and_conflicts_are_worded_as_the_platform_words_them()
    {
        var conflict = new Conflict { Key = "mass", Base = "1", Ours = "2", Theirs = "3" };
        var differences = Enum.GetValues<DifferenceKind>().Select(kind => new Difference { Kind = kind });

        Assert.Equal(conflict.InWords(), conflict.Describe());
        Assert.All(differences, difference => Assert.Equal(difference.Change(), difference.Change));
    }

    [Fact]
    public void Links_and_effects_are_worded_as_their_owners_word_them() =>
        Check(Gen.Select(Ranges.List[0, 2], Text.Array[2], Gen.Enum<Intent>(), Stock), drawn =>
        {
            var (planned, texts, intent, stock) = drawn;
            var effect = new EndItemEffect { EndItem = "T", Units = planned.FirstOrDefault(), View = texts[0] };
            var details = new LinkDetails
            {
                Planned = { planned },
                TargetState = texts[0],
                Description = texts[1],
                Intent = intent,
                IncorporatesId = planned.Count % 2,
                Dispositions = planned.Count == 0
                    ? null
                    : new() { OnOrder = stock[0], InProcess = stock[1], Finished = stock[2] },
            };
            Assert.Equal(effect.InWords(), effect.Describe());
            Assert.Equal(details.InWords(), details.Describe());
        });

    [Theory]
    [InlineData(0, null, 0), InlineData(7, "trial", 0), InlineData(0, null, 9)]
    public void A_version_is_named_as_versioning_names_it(long original, string sandbox, long upstream)
    {
        var before = new LifecycleStamp { State = "in-work", Phase = "first" };
        var plain = Versioning.Given.Revision("X", "B");
        var version = plain with
        {
            Master = plain.Master with
            {
                OriginalId = Plm.Versioning.Model.MasterId.OrNone(original),
                Sandbox = sandbox is null ? null : new(sandbox),
            },
            UpstreamId = Plm.Versioning.Model.VersionId.OrNone(upstream),
            Lifecycle = new LifecycleStamp { State = "released", Phase = "second" }.ToModel(),
        };

        var message = new VersionMessages(Versioning.Given.Numbers).Brief(version);

        Assert.Equal(version.Label, message.Label);
        Assert.Equal(version.IdentityId.Value, message.IdentityId);
        Assert.Equal(version.ToIterationRef(), message.ToIterationRef());
        Assert.Equal(version.ToStampedSubject(before.ToModel()), message.ToStampedSubject(before));
    }

    private static void Check<T>(Gen<T> cases, Action<T> property) => cases.Check(property, draws: 1000);

    /// <summary>Each as "Type.Method", where a property is its getter.</summary>
    private static HashSet<string> Kept()
    {
        const BindingFlags Own =
            BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        static bool IsHidden(MemberInfo member) =>
            member.GetCustomAttribute<EditorBrowsableAttribute>()?.State == EditorBrowsableState.Never;

        return
        [
            .. from type in typeof(ObjectVersion).Assembly.GetExportedTypes()
               from member in type.GetMembers(Own)
               where IsHidden(type) || IsHidden(member)
               select $"{type.FullName}.{((member as PropertyInfo)?.GetMethod ?? member).Name}",
        ];
    }

    private static HashSet<string> UsedBy(Assembly assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly.Location));
        var metadata = file.GetMetadataReader();
        var used =
            from member in metadata.MemberReferences.Select(metadata.GetMemberReference)
            where member.Parent.Kind == HandleKind.TypeReference
            let type = metadata.GetTypeReference((TypeReferenceHandle)member.Parent)
            select string.Join('.', new[] { type.Namespace, type.Name, member.Name }.Select(metadata.GetString));
        return [.. used.Intersect(Kept())];
    }
}
