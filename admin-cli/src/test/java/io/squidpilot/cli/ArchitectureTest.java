package io.squidpilot.cli;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.net.IDN;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

final class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.squidpilot");

  /** The daemon's packages. Each may use only those before it. */
  private static final List<String> DAEMON =
      List.of(
          "runtime",
          "net",
          "gateway",
          "rules",
          "catalog",
          "events",
          "store",
          "disk",
          "evict",
          "admit",
          "reconcile",
          "ingest",
          "settings",
          "admin",
          "prefetch",
          "learning",
          "shadow",
          "commands",
          "tune",
          "icap",
          "web",
          "systemd");

  private static final String INTERNAL = "io.squidpilot.service.internal";

  @Test
  void theDaemonsPackagesDependOneWay() {
    for (int i = 0; i < DAEMON.size(); i++) {
      String[] later =
          Stream.concat(
                  Stream.of(INTERNAL),
                  DAEMON.stream().skip(i + 1L).map(name -> INTERNAL + "." + name))
              .toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(INTERNAL + "." + DAEMON.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(PRODUCT);
    }
  }

  @Test
  void theCliKnowsOnlyTheProtocol() {
    noClasses()
        .that()
        .resideInAPackage("io.squidpilot.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            DAEMON.stream().map(name -> INTERNAL + "." + name).toArray(String[]::new))
        .check(PRODUCT);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("io.squidpilot.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theEngineHasNoSocketsOrStorage() {
    noClasses()
        .that()
        .resideInAPackage("io.squidpilot.engine..")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("io.netty..", "org.mapdb..", "java.net..")
                .and(not(equivalentTo(IDN.class))))
        .check(PRODUCT);
  }

  @Test
  void theEngineHasNoWallClock() {
    noClasses()
        .that()
        .resideInAPackage("io.squidpilot.engine..")
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(PRODUCT);
  }

  @Test
  void mapDbStaysInTheStorePackage() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.squidpilot.service.internal.store")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.mapdb..")
        .check(PRODUCT);
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(PRODUCT)
        .isNotEmpty()
        .allSatisfy(
            type ->
                assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                    .as(type.getPackageName())
                    .isTrue());
  }
}
